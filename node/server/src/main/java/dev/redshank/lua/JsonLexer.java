package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Text;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;

/** Cuts JSON text into tokens. */
final class JsonLexer {
    private static final MemorySegment STRTOD = NativeCalls.function("strtod");

    /** The names are those in cjson's errors. */
    enum Token {
        T_OBJ_BEGIN,
        T_OBJ_END,
        T_ARR_BEGIN,
        T_ARR_END,
        T_STRING,
        T_NUMBER,
        T_BOOLEAN,
        T_NULL,
        T_COLON,
        T_COMMA,
        T_END,
        T_ERROR
    }

    private final MemorySegment text;
    private final boolean allowsInvalidNumbers;
    private final ResultBuffer output;
    private MemorySegment string = MemorySegment.NULL;
    private double number;
    private String problem = "";
    private int start;
    private int position;

    /** The text is a Lua string, so a zero byte follows it. */
    JsonLexer(MemorySegment text, JsonOptions options, ResultBuffer output) {
        this.text = text;
        this.allowsInvalidNumbers = options.get(JsonOptions.Option.DECODE_INVALID_NUMBERS) == 1;
        this.output = output;
        if (text.byteSize() >= 2 && (at(0) == 0 || at(1) == 0)) {
            throw LuaError.message("JSON parser does not support UTF-16 or UTF-32");
        }
    }

    Token next() {
        while (at(position) == ' ' || at(position) == '\t' || at(position) == '\n' || at(position) == '\r') {
            position++;
        }
        start = position;
        return switch (at(position++)) {
            case '{' -> Token.T_OBJ_BEGIN;
            case '}' -> Token.T_OBJ_END;
            case '[' -> Token.T_ARR_BEGIN;
            case ']' -> Token.T_ARR_END;
            case ':' -> Token.T_COLON;
            case ',' -> Token.T_COMMA;
            case 0 -> Token.T_END;
            case '"' -> readString();
            case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' ->
                allowsInvalidNumbers || isStrictNumber() ? readNumber() : fail("invalid number", start);
            default -> readWord();
        };
    }

    /** Returns the current string token's bytes, which are valid until the next token. */
    MemorySegment string() {
        return string;
    }

    double number() {
        return number;
    }

    boolean isTrue() {
        return at(start) == 't';
    }

    int position() {
        return position;
    }

    LuaError unexpected(Token found, String expected) {
        return LuaError.message("Expected " + expected + " but found "
                + (found == Token.T_ERROR ? problem : found.name()) + " at character " + (start + 1));
    }

    private Token readWord() {
        if (takes("true") || takes("false")) {
            return Token.T_BOOLEAN;
        }
        if (takes("null")) {
            return Token.T_NULL;
        }
        String word = Text.lowerCase("" + at(start) + at(start + 1) + at(start + 2));
        boolean numeric = at(start) == '+' || word.equals("inf") || word.equals("nan");
        return numeric && allowsInvalidNumbers ? readNumber() : fail("invalid token", start);
    }

    private boolean takes(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (at(start + i) != word.charAt(i)) {
                return false;
            }
        }
        position = start + word.length();
        return true;
    }

    private boolean isStrictNumber() {
        int first = at(start) == '-' ? start + 1 : start;
        return at(first) == '0'
                ? !isDigit(first + 1) && Text.lowerCase(at(first + 1)) != 'x'
                : isDigit(first) || at(first) == '.';
    }

    private Token readNumber() {
        MemorySegment end = output.start().extend(Long.BYTES).asSegment();
        number = NativeCalls.getDouble(STRTOD, text.address() + start, end.address());
        position = (int) (end.get(JAVA_LONG_UNALIGNED, 0) - text.address());
        return position == start ? fail("invalid number", start) : Token.T_NUMBER;
    }

    private Token readString() {
        Buffer unescaped = output.start();
        while (at(position) != '"') {
            if (at(position) == 0) {
                return fail("unexpected end of string", position);
            }
            if (at(position) != '\\') {
                unescaped.appendByte(at(position++));
            } else if (at(position + 1) == 'u') {
                if (!readUnicodeEscape(unescaped)) {
                    return fail("invalid unicode escape code", position);
                }
            } else {
                int escape = JsonEncoder.ESCAPE_LETTERS.indexOf(at(position + 1));
                if (escape < 0) {
                    return fail("invalid escape code", position);
                }
                unescaped.appendByte(JsonEncoder.ESCAPED.charAt(escape));
                position += 2;
            }
        }
        position++;
        string = unescaped.contents().asSegment();
        return Token.T_STRING;
    }

    private boolean readUnicodeEscape(Buffer target) {
        int first = codeUnitAt(position);
        int second = codeUnitAt(position + 6);
        boolean pair = Character.isSurrogatePair((char) first, (char) second);
        if (first < 0 || (Character.isSurrogate((char) first) && !pair)) {
            return false;
        }
        String character = pair ? "" + (char) first + (char) second : "" + (char) first;
        target.append(Text.fromUnicode(character));
        position += 6 * character.length();
        return true;
    }

    /** The value of the Unicode escape that starts here, or -1. */
    private int codeUnitAt(int index) {
        if (at(index) != '\\' || at(index + 1) != 'u') {
            return -1;
        }
        int value = 0;
        for (int i = index + 2; i < index + 6; i++) {
            if (!HexFormat.isHexDigit(at(i))) {
                return -1;
            }
            value = value << 4 | HexFormat.fromHexDigit(at(i));
        }
        return value;
    }

    private Token fail(String what, int where) {
        problem = what;
        start = where;
        return Token.T_ERROR;
    }

    private boolean isDigit(int index) {
        return at(index) >= '0' && at(index) <= '9';
    }

    private char at(int index) {
        return index < text.byteSize() ? (char) (text.get(JAVA_BYTE, index) & 0xFF) : 0;
    }
}
