package dev.redshank.lua;

import static dev.redshank.rig.Conversation.playLua;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class JsonLibraryTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void valuesAreEncoded() {
        playLua(rig.start(), """
                return cjson.encode({1, 'a', true, false, cjson.null, {}}) -> [1,"a",true,false,null,{}]
                return cjson.encode({a = {b = 1.5}}) -> {"a":{"b":1.5}}
                return cjson.encode({[1] = 1, [3] = 3}) -> [1,null,3]
                return cjson.encode({[0] = 1}) -> {"0":1}
                return cjson.encode({[1.5] = 1}) -> {"1.5":1}
                return #cjson.encode({a = 1, b = 2}) -> :13
                return cjson.encode('"\\\\/\\n\\1\\127') -> "\\"\\\\\\/\\n\\u0001\\u007f"
                return cjson.encode({1 / 3, 1e14, 1e-5, 0.0001, -2}) -> [0.33333333333333,1e+14,1e-05,0.0001,-2]
                """);
    }

    @Test
    void whatJsonCannotHoldIsRefused() {
        playLua(rig.start(), """
                cjson.encode(type) -> -ERR ...Cannot serialise function: type not supported...
                cjson.encode({[true] = 1}) -> -ERR ...Cannot serialise boolean: table key must be a number or string...
                cjson.encode(1 / 0) -> -ERR ...Cannot serialise number: must not be NaN or Inf...
                cjson.encode({[20] = 1}) -> -ERR ...Cannot serialise table: excessively sparse array...
                local t = {}; t[1] = t; cjson.encode(t) -> -ERR ...Cannot serialise, excessive nesting (1001)...
                cjson.encode() -> -ERR ...bad argument #1 to 'encode' (expected 1 argument)...
                """);
    }

    @Test
    void documentsAreDecoded() {
        playLua(rig.start(), """
                return cjson.decode(' [1,\\t-2e1,\\r\\n"a", true, false, [], {}]') -> [:1, :-20, a, :1, nil, [], []]
                return cjson.decode('{"a": 1, "b": {"c": null}}').b.c == cjson.null -> :1
                return {cjson.decode('"\\\\t\\\\u00e9\\\\ud83d\\\\ude00"'):byte(1, -1)} -> [:9, :195, :169, :240, :159, :152, :128]
                return {cjson.decode('0x10'), cjson.decode('+1'), tostring(cjson.decode('Infinity'))} -> [:16, :1, inf]
                """);
    }

    @Test
    void aBadDocumentIsRefusedWithThePlaceOfItsFault() {
        playLua(rig.start(), """
                cjson.decode('') -> -ERR ...Expected value but found T_END at character 1...
                cjson.decode('1 2') -> -ERR ...Expected the end but found T_NUMBER at character 3...
                cjson.decode('[1 2]') -> -ERR ...Expected comma or array end but found T_NUMBER at character 4...
                cjson.decode('{1}') -> -ERR ...Expected object key string but found T_NUMBER at character 2...
                cjson.decode('{"a" 1}') -> -ERR ...Expected colon but found T_NUMBER at character 6...
                cjson.decode('tru') -> -ERR ...found invalid token at character 1...
                cjson.decode('-') -> -ERR ...found invalid number at character 1...
                cjson.decode('"a') -> -ERR ...found unexpected end of string at character 3...
                cjson.decode('"\\\\q"') -> -ERR ...found invalid escape code at character 2...
                cjson.decode('"\\\\u12"') -> -ERR ...found invalid unicode escape code at character 2...
                cjson.decode('"\\\\ud83d"') -> -ERR ...found invalid unicode escape code at character 2...
                cjson.decode('1\\0') -> -ERR ...JSON parser does not support UTF-16 or UTF-32...
                cjson.decode(('['):rep(1001)) -> -ERR ...Found too many nested data structures (1001) at character 1001...
                cjson.decode({}) -> -ERR ...(string expected, got table)...
                """);
    }

    @Test
    void optionsChangeEncoding() {
        playLua(rig.start(), """
                local j = cjson.new(); j.encode_number_precision(3); return j.encode(1 / 3) .. cjson.encode(1 / 32) -> 0.3330.03125
                local j = cjson.new(); j.encode_sparse_array(true); return j.encode({[20] = 1}) -> {"20":1}
                local j = cjson.new(); j.encode_sparse_array(nil, 0); return j.encode({[11] = 1}) -> [null,...,null,1]
                local j = cjson.new(); j.encode_invalid_numbers('null'); return j.encode(1 / 0) -> null
                local j = cjson.new(); j.encode_invalid_numbers('on'); return j.encode(1 / 0) -> inf
                return {cjson.encode_sparse_array()} -> [nil, :2, :10]
                cjson.encode_keep_buffer('maybe') -> -ERR ...invalid option 'maybe'...
                cjson.encode_number_precision(15) -> -ERR ...expected integer between 1 and 14...
                cjson.encode_max_depth(1, 2) -> -ERR ...found too many arguments...
                """);
    }

    @Test
    void strictDecodingRefusesNumbersThatJsonLacks() {
        playLua(rig.start(), """
                cjson.decode_invalid_numbers(false); return cjson.decode('[0, -1, 0.5]') -> [:0, :-1, :0]
                cjson.decode('0x1') -> -ERR ...found invalid number...
                cjson.decode('01') -> -ERR ...found invalid number...
                cjson.decode('-inf') -> -ERR ...found invalid number...
                cjson.decode('nan') -> -ERR ...found invalid token...
                """);
    }
}
