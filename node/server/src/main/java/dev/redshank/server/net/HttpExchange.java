package dev.redshank.server.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.feature.metrics.HttpServers;
import dev.redshank.feature.metrics.Response;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Answers the first request of an HTTP connection, and ignores whatever follows. */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails ends the connection, and there is nobody to tell.
final class HttpExchange extends SimpleChannelInboundHandler<HttpObject> {
    private static final int MAX_REQUEST_BYTES = 8192;

    private final HttpServers.Pages pages;
    private boolean asked;

    private HttpExchange(HttpServers.Pages pages) {
        this.pages = pages;
    }

    static void serve(Channel channel, HttpServers.Pages pages) {
        HttpDecoderConfig limits = new HttpDecoderConfig()
                .setMaxInitialLineLength(MAX_REQUEST_BYTES)
                .setMaxHeaderSize(MAX_REQUEST_BYTES)
                .setStrictLineParsing(false);
        channel.pipeline().addLast(new HttpServerCodec(limits), new HttpExchange(pages));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
        if (message instanceof HttpRequest request && !asked) {
            asked = true;
            answer(request).thenAcceptAsync(response -> send(context.channel(), response), context.executor());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }

    private CompletableFuture<Response> answer(HttpRequest request) {
        Throwable failure = request.decoderResult().cause();
        if (failure instanceof TooLongFrameException) {
            return refuse(
                    HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE,
                    "a request may have " + MAX_REQUEST_BYTES + " bytes");
        }
        if (failure != null) {
            return refuse(HttpResponseStatus.BAD_REQUEST, "this port speaks plain HTTP/1.1");
        }
        return Set.of(HttpMethod.GET, HttpMethod.HEAD).contains(request.method())
                ? pages.get(new QueryStringDecoder(request.uri()).rawPath())
                : refuse(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET and HEAD are served");
    }

    private static CompletableFuture<Response> refuse(HttpResponseStatus status, String cause) {
        return CompletableFuture.completedFuture(Response.text(status.code(), cause));
    }

    private static void send(Channel channel, Response response) {
        byte[] body = response.body().getBytes(UTF_8);
        FullHttpResponse message = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(response.status()), Unpooled.wrappedBuffer(body));
        message.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, response.contentType())
                .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
                .set(HttpHeaderNames.ALLOW, "GET, HEAD")
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        // Closing with input unread would reset the connection, and could take the response with it.
        channel.writeAndFlush(message).addListener(_ -> ((DuplexChannel) channel).shutdownOutput());
    }
}
