package dev.redshank.lua;

import static dev.redshank.rig.Transcript.playLua;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class JsonLibraryTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void valuesAreEncoded() {
        playLua(rig.start(), """
                return cjson.encode({1, 'a', true, false, cjson.null, {}}) -> "[1,\\x22a\\x22,true,false,null,{}]"
                return cjson.encode({a = {b = 1.5}}) -> "{\\x22a\\x22:{\\x22b\\x22:1.5}}"
                return cjson.encode({[1] = 1, [3] = 3}) -> "[1,null,3]"
                return cjson.encode({[0] = 1}) -> "{\\x220\\x22:1}"
                return cjson.encode({[1.5] = 1}) -> "{\\x221.5\\x22:1}"
                return #cjson.encode({a = 1, b = 2}) -> 13
                return cjson.encode('"\\\\/\\n\\1\\127') -> "\\x22\\\\x22\\\\\\/\\n\\u0001\\u007f\\x22"
                return cjson.encode({1 / 3, 1e14, 1e-5, 0.0001, -2}) -> "[0.33333333333333,1e+14,1e-05,0.0001,-2]"
                """);
    }

    @Test
    void whatJsonCannotHoldIsRefused() {
        playLua(rig.start(), """
                cjson.encode(type) -> (error) ERR ...Cannot serialise function: type not supported...
                cjson.encode({[true] = 1}) -> (error) ERR ...Cannot serialise boolean: table key must be a number or string...
                cjson.encode(1 / 0) -> (error) ERR ...Cannot serialise number: must not be NaN or Inf...
                cjson.encode({[20] = 1}) -> (error) ERR ...Cannot serialise table: excessively sparse array...
                local t = {}; t[1] = t; cjson.encode(t) -> (error) ERR ...Cannot serialise, excessive nesting (1001)...
                cjson.encode() -> (error) ERR ...bad argument #1 to 'encode' (expected 1 argument)...
                """);
    }

    @Test
    void documentsAreDecoded() {
        playLua(rig.start(), """
                return cjson.decode(' [1,\\t-2e1,\\r\\n"a", true, false, [], {}]') -> [1, -20, a, 1, nil, [], []]
                return cjson.decode('{"a": 1, "b": {"c": null}}').b.c == cjson.null -> 1
                return {cjson.decode('"\\\\t\\\\u00e9\\\\ud83d\\\\ude00"'):byte(1, -1)} -> [9, 195, 169, 240, 159, 152, 128]
                return {cjson.decode('0x10'), cjson.decode('+1'), tostring(cjson.decode('Infinity'))} -> [16, 1, inf]
                """);
    }

    @Test
    void aBadDocumentIsRefusedWithThePlaceOfItsFault() {
        playLua(rig.start(), """
                cjson.decode('') -> (error) ERR ...Expected value but found T_END at character 1...
                cjson.decode('1 2') -> (error) ERR ...Expected the end but found T_NUMBER at character 3...
                cjson.decode('[1 2]') -> (error) ERR ...Expected comma or array end but found T_NUMBER at character 4...
                cjson.decode('{1}') -> (error) ERR ...Expected object key string but found T_NUMBER at character 2...
                cjson.decode('{"a" 1}') -> (error) ERR ...Expected colon but found T_NUMBER at character 6...
                cjson.decode('tru') -> (error) ERR ...found invalid token at character 1...
                cjson.decode('-') -> (error) ERR ...found invalid number at character 1...
                cjson.decode('"a') -> (error) ERR ...found unexpected end of string at character 3...
                cjson.decode('"\\\\q"') -> (error) ERR ...found invalid escape code at character 2...
                cjson.decode('"\\\\u12"') -> (error) ERR ...found invalid unicode escape code at character 2...
                cjson.decode('"\\\\ud83d"') -> (error) ERR ...found invalid unicode escape code at character 2...
                cjson.decode('1\\0') -> (error) ERR ...JSON parser does not support UTF-16 or UTF-32...
                cjson.decode(('['):rep(1001)) -> (error) ERR ...Found too many nested data structures (1001) at character 1001...
                cjson.decode({}) -> (error) ERR ...(string expected, got table)...
                """);
    }

    @Test
    void optionsChangeEncoding() {
        playLua(rig.start(), """
                local j = cjson.new(); j.encode_number_precision(3); return j.encode(1 / 3) .. cjson.encode(1 / 32) -> "0.3330.03125"
                local j = cjson.new(); j.encode_sparse_array(true); return j.encode({[20] = 1}) -> "{\\x2220\\x22:1}"
                local j = cjson.new(); j.encode_sparse_array(nil, 0); return j.encode({[11] = 1}) -> "[null,...,null,1]"
                local j = cjson.new(); j.encode_invalid_numbers('null'); return j.encode(1 / 0) -> null
                local j = cjson.new(); j.encode_invalid_numbers('on'); return j.encode(1 / 0) -> inf
                return {cjson.encode_sparse_array()} -> [nil, 2, 10]
                cjson.encode_keep_buffer('maybe') -> (error) ERR ...invalid option 'maybe'...
                cjson.encode_number_precision(15) -> (error) ERR ...expected integer between 1 and 14...
                cjson.encode_max_depth(1, 2) -> (error) ERR ...found too many arguments...
                """);
    }

    @Test
    void strictDecodingRefusesNumbersThatJsonLacks() {
        playLua(rig.start(), """
                cjson.decode_invalid_numbers(false); return cjson.decode('[0, -1, 0.5]') -> [0, -1, 0]
                cjson.decode('0x1') -> (error) ERR ...found invalid number...
                cjson.decode('01') -> (error) ERR ...found invalid number...
                cjson.decode('-inf') -> (error) ERR ...found invalid number...
                cjson.decode('nan') -> (error) ERR ...found invalid token...
                """);
    }

    @Test
    void anEmptyArrayStaysOneIfAsked() {
        playLua(rig.start(), """
                return cjson.encode(cjson.decode('[[],{}]')) -> "[{},{}]"
                cjson.decode_array_with_array_mt(true) return cjson.encode(cjson.decode('[[],{}]')) -> "[[],{}]"
                getmetatable(cjson.decode('[]')).__is_cjson_array = false -> (error) ERR ...readonly table...
                """);
    }
}
