package dev.redshank.engine;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Syntax;
import dev.redshank.config.Values;
import dev.redshank.memory.Text;
import java.util.List;

/** The value of client-output-buffer-limit: a limit for each class of client. Zero is no limit. */
public record OutputLimits(Limit normal, Limit replica, Limit pubsub) {
    /** A client is closed as soon as it reaches the hard limit, or after this many seconds over the soft limit. */
    public record Limit(long hardBytes, long softBytes, long softSeconds) {
        String format() {
            return hardBytes + " " + softBytes + " " + softSeconds;
        }
    }

    static final OutputLimits DEFAULT = new OutputLimits(
            new Limit(0, 0, 0), new Limit(256L << 20, 64L << 20, 60), new Limit(32L << 20, 8L << 20, 60));

    static final Syntax<OutputLimits> SYNTAX = new Syntax<>() {
        @Override
        public OutputLimits parse(String text, OutputLimits current) {
            List<String> words = Values.words(text);
            if (words.size() % 4 != 0) {
                throw new InvalidValueException("Wrong number of arguments in buffer limit configuration.");
            }
            OutputLimits limits = current;
            for (int i = 0; i < words.size(); i += 4) {
                limits = limits.with(words.subList(i, i + 4));
            }
            return limits;
        }

        @Override
        public String format(OutputLimits limits) {
            return "normal " + limits.normal.format() + " slave " + limits.replica.format() + " pubsub "
                    + limits.pubsub.format();
        }
    };

    private OutputLimits with(List<String> words) {
        return switch (Text.lowerCase(words.getFirst())) {
            case "normal" -> new OutputLimits(parseLimit(words), replica, pubsub);
            case "slave", "replica" -> new OutputLimits(normal, parseLimit(words), pubsub);
            case "pubsub" -> new OutputLimits(normal, replica, parseLimit(words));
            default -> throw new InvalidValueException("Invalid client class specified in buffer limit configuration.");
        };
    }

    private static Limit parseLimit(List<String> words) {
        try {
            return new Limit(
                    Values.memory(words.get(1), 0, Long.MAX_VALUE),
                    Values.memory(words.get(2), 0, Long.MAX_VALUE),
                    Values.number(words.get(3), 0, Integer.MAX_VALUE));
        } catch (InvalidValueException e) {
            throw new InvalidValueException(
                    "Error in hard, soft or soft_seconds setting in buffer limit configuration.");
        }
    }
}
