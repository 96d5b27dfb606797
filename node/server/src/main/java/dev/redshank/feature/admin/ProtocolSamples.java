package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Resp;
import java.util.List;
import java.util.TreeSet;

/** DEBUG PROTOCOL: the sample of each RESP3 type that client libraries test their parsers with. */
final class ProtocolSamples {
    private ProtocolSamples() {}

    static void reply(Call call) {
        ReplyWriter reply = call.reply();
        switch (call.keyword(2)) {
            case "string" -> reply.bulk("Hello World");
            case "integer" -> reply.integer(12345);
            case "double" -> reply.real(3.141);
            case "bignum" -> reply.bigNumber("1234567999999999999999999999999999999");
            case "null" -> reply.nil();
            case "true", "false" -> reply.bool(call.is(2, "true"));
            case "verbatim" -> reply.text("This is a verbatim\nstring");
            case "array" -> ReplyTree.write(reply, List.of(0, 1, 2));
            case "set" -> ReplyTree.write(reply, new TreeSet<>(List.of(0, 1, 2)));
            case "map" -> map(reply);
            case "attrib" -> attribute(reply);
            case "push" -> push(call);
            default ->
                throw ErrorReply.err("Wrong protocol type name. Please use one of the following: "
                        + "string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false");
        }
    }

    private static void map(ReplyWriter reply) {
        reply.map(3);
        for (int i = 0; i < 3; i++) {
            reply.integer(i);
            reply.bool(i == 1);
        }
    }

    private static void attribute(ReplyWriter reply) {
        if (reply.isResp3()) {
            Resp.header(reply.buffer(), '|', 1);
            reply.bulk("key-popularity");
            ReplyTree.write(reply, List.of("key:123", 90));
        }
        reply.bulk("Some real reply following the attribute");
    }

    private static void push(Call call) {
        if (!call.reply().isResp3()) {
            throw ErrorReply.err("RESP2 is not supported by this command");
        }
        call.reply().push(2);
        call.reply().bulk("server-cpu-usage");
        call.reply().integer(42);
        call.reply().bulk("Some real reply following the push reply");
    }
}
