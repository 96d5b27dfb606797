package dev.redshank.lua;

import dev.redshank.lua.JsonLexer.Token;

/** Reads one JSON document into a Lua value. */
final class JsonDecoder {
    private final Lua lua;
    private final int maxDepth;
    private final boolean marksArrays;
    private final int arrayMetatable;
    private final JsonLexer lexer;

    JsonDecoder(Lua lua, JsonOptions options, int arrayMetatable, JsonLexer lexer) {
        this.arrayMetatable = arrayMetatable;
        this.marksArrays = options.get(JsonOptions.Option.DECODE_ARRAY_WITH_ARRAY_MT) == 1;
        this.lua = lua;
        this.maxDepth = options.get(JsonOptions.Option.DECODE_MAX_DEPTH);
        this.lexer = lexer;
    }

    void pushDocument() {
        pushValue(lexer.next(), 0);
        expect(lexer.next(), Token.T_END, "the end");
    }

    private void pushValue(Token token, int depth) {
        switch (token) {
            case T_STRING -> lua.push(lexer.string());
            case T_NUMBER -> lua.push(lexer.number());
            case T_BOOLEAN -> lua.push(lexer.isTrue());
            case T_NULL -> lua.pushNullPointer();
            case T_OBJ_BEGIN -> pushObject(depth + 1);
            case T_ARR_BEGIN -> pushArray(depth + 1);
            default -> throw lexer.unexpected(token, "value");
        }
    }

    private void pushObject(int depth) {
        pushTable(depth);
        Token token = lexer.next();
        for (boolean more = token != Token.T_OBJ_END; more; ) {
            expect(token, Token.T_STRING, "object key string");
            lua.push(lexer.string());
            expect(lexer.next(), Token.T_COLON, "colon");
            pushValue(lexer.next(), depth);
            lua.set(-3);
            more = continues(Token.T_OBJ_END, "comma or object end");
            token = more ? lexer.next() : token;
        }
    }

    private void pushArray(int depth) {
        pushTable(depth);
        if (marksArrays) {
            lua.pushKept(arrayMetatable);
            lua.setMetatable();
        }
        Token token = lexer.next();
        int index = 1;
        for (boolean more = token != Token.T_ARR_END; more; ) {
            pushValue(token, depth);
            lua.set(-2, index++);
            more = continues(Token.T_ARR_END, "comma or array end");
            token = more ? lexer.next() : token;
        }
    }

    private void pushTable(int depth) {
        if (depth > maxDepth || !lua.reserve(3)) {
            throw LuaError.message(
                    "Found too many nested data structures (" + depth + ") at character " + lexer.position());
        }
        lua.pushTable(0, 0);
    }

    private boolean continues(Token end, String expected) {
        Token token = lexer.next();
        if (token != end) {
            expect(token, Token.T_COMMA, expected);
        }
        return token != end;
    }

    private void expect(Token found, Token wanted, String description) {
        if (found != wanted) {
            throw lexer.unexpected(found, description);
        }
    }
}
