package dev.redshank.config;

import java.util.function.Function;

/** How one kind of value is read and printed. */
public interface Syntax<T> {
    /**
     * Reads a value. Some settings change only a part of the current one.
     *
     * @throws InvalidValueException with Redis's wording
     */
    T parse(String text, T current);

    String format(T value);

    static <T> Syntax<T> of(Function<String, T> parser, Function<T, String> formatter) {
        return new Syntax<>() {
            @Override
            public T parse(String text, T current) {
                return parser.apply(text);
            }

            @Override
            public String format(T value) {
                return formatter.apply(value);
            }
        };
    }
}
