package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reaches Kubernetes through the user's own kubectl, so that every way of logging in works. Secrets arrive through a
 * pipe.
 */
record Kubectl(List<String> flags) {
    private static final int TIMEOUT_SECONDS = 30;
    private static final Pattern FORWARDING = Pattern.compile("Forwarding from 127\\.0\\.0\\.1:(\\d+) .*");

    JsonNode get(String... what) {
        return json("get", "", what);
    }

    /** Runs a verb that prints an object. */
    JsonNode json(String verb, String input, String... arguments) {
        try {
            return new ObjectMapper()
                    .readTree(run(verb, input, Stream.concat(Stream.of("--output=json"), Stream.of(arguments))));
        } catch (IOException _) {
            // The parser's message is dropped, because it would quote the text, which may be a Secret.
            throw new PluginException("kubectl " + verb + " " + String.join(" ", arguments) + " did not print JSON");
        }
    }

    String text(String verb, String... arguments) {
        return run(verb, "", Stream.of(arguments));
    }

    private String run(String verb, String input, Stream<String> arguments) {
        Process process = start(verb, input, arguments);
        CompletableFuture<String> errors = errors(process);
        try (InputStream output = process.getInputStream()) {
            String text = new String(output.readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new PluginException(errors.join());
            }
            return text;
        } catch (IOException e) {
            throw new PluginException("cannot read from kubectl: " + e.getMessage());
        }
    }

    /** Returns a port on 127.0.0.1 that leads to the pod's for as long as this process runs. */
    int forward(String pod, int port) {
        Process process = start("port-forward", "", Stream.of("--address=127.0.0.1", "pod/" + pod, ":" + port));
        CompletableFuture<String> errors = errors(process);
        CompletableFuture<Integer> local = new CompletableFuture<>();
        Thread.ofPlatform().daemon().start(() -> {
            process.inputReader()
                    .lines()
                    .map(FORWARDING::matcher)
                    .filter(Matcher::matches)
                    .forEach(line -> local.complete(Integer.valueOf(line.group(1))));
            local.complete(0);
        });
        int forwarded =
                local.completeOnTimeout(-1, TIMEOUT_SECONDS, TimeUnit.SECONDS).join();
        if (forwarded <= 0) {
            throw new PluginException("cannot forward a port to " + pod + ": "
                    + (forwarded == 0 ? errors.join() : "no answer in " + TIMEOUT_SECONDS + " seconds"));
        }
        return forwarded;
    }

    private Process start(String verb, String input, Stream<String> arguments) {
        List<String> command = new ArrayList<>(List.of("kubectl", verb));
        command.addAll(flags);
        arguments.forEach(command::add);
        try {
            Process process = new ProcessBuilder(command).start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            return process;
        } catch (IOException e) {
            throw new PluginException("cannot run kubectl; is it on PATH? " + e.getMessage());
        }
    }

    private static CompletableFuture<String> errors(Process process) {
        return CompletableFuture.supplyAsync(
                () -> process.errorReader()
                        .lines()
                        .collect(Collectors.joining("\n"))
                        .replaceFirst("^error: ", ""),
                task -> Thread.ofPlatform().daemon().start(task));
    }
}
