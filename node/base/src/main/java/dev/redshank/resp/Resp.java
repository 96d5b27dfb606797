package dev.redshank.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;

/** Writes the RESP elements that both requests and replies are made of. */
public final class Resp {
    private static final long CRLF = '\r' | '\n' << 8;

    private Resp() {}

    /** Writes a type byte, a number and a line end. */
    public static void header(Buffer target, char type, long number) {
        if (number >= 0 && number < 10) {
            target.appendPacked(type | ('0' + number) << 8 | CRLF << 16, 4);
        } else if (number >= 10 && number < 100) {
            target.appendPacked(type | ('0' + number / 10) << 8 | ('0' + number % 10) << 16 | CRLF << 24, 5);
        } else {
            lineEnd(target.appendByte(type).appendDecimal(number));
        }
    }

    public static void lineEnd(Buffer target) {
        target.appendPacked(CRLF, 2);
    }

    public static void bulk(Buffer target, Slice bytes) {
        header(target, '$', bytes.length());
        lineEnd(target.append(bytes));
    }

    public static void bulk(Buffer target, String latin1) {
        header(target, '$', latin1.length());
        lineEnd(target.append(latin1));
    }

    public static void bulk(Buffer target, long number) {
        header(target, '$', Decimal.length(number));
        lineEnd(target.appendDecimal(number));
    }

    /** Encodes a whole request. */
    public static byte[] command(String... arguments) {
        StringBuilder encoded = new StringBuilder("*").append(arguments.length).append("\r\n");
        for (String argument : arguments) {
            encoded.append('$')
                    .append(argument.length())
                    .append("\r\n")
                    .append(argument)
                    .append("\r\n");
        }
        return encoded.toString().getBytes(ISO_8859_1);
    }
}
