package dev.redshank.config;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** One directive and its current value. Code reads it when it needs it, so CONFIG SET takes effect at once. */
public final class Setting<T> {
    /** What sets a directive apart from the usual. */
    public enum Trait {
        /** CONFIG SET refuses it. */
        STARTUP_ONLY,
        /** CONFIG SET needs enable-protected-configs. */
        PROTECTED,
        /** Its value stays out of logs. */
        SECRET,
        /** It names a file, so setting it to the same value counts as a change. */
        VOLATILE,
        /** For tests. CONFIG GET shows it only when it is named exactly. */
        HIDDEN,
        /** Its value is several words. */
        WORDS,
        /** Its lines in a file add up; an empty one starts afresh. */
        CUMULATIVE
    }

    private final Config config;
    private final String name;
    private final Syntax<T> syntax;
    private final T defaultValue;
    private final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    private final List<Runnable> listeners = new ArrayList<>();
    private T value;
    private boolean rewritten = true;

    Setting(Config config, String name, T defaultValue, Syntax<T> syntax) {
        this.config = config;
        this.name = name;
        this.syntax = syntax;
        this.defaultValue = defaultValue;
        this.value = defaultValue;
    }

    public Setting<T> with(Trait... more) {
        traits.addAll(List.of(more));
        return this;
    }

    /** Adds an older name. */
    public Setting<T> alias(String otherName) {
        config.register(otherName, this);
        return this;
    }

    /** For a value that another file decides. CONFIG REWRITE then removes the directive from the config file. */
    public void omitFromRewrite() {
        rewritten = false;
    }

    /** Runs after CONFIG SET changed the value. Throwing {@link InvalidValueException} undoes the whole command. */
    public void onChange(Runnable listener) {
        listeners.add(listener);
    }

    public T get() {
        return value;
    }

    /** Changes the value without telling the listeners. */
    public void set(T newValue) {
        value = newValue;
    }

    public String name() {
        return name;
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    public String text() {
        return syntax.format(value);
    }

    public boolean isDefault() {
        return text().equals(syntax.format(defaultValue));
    }

    boolean isRewritten() {
        return rewritten;
    }

    /** Throws {@link InvalidValueException} if the value's own text would be refused at the next start. */
    void checkText() {
        check(text());
    }

    /** Throws {@link InvalidValueException} if a file with this text for the value would be refused. */
    public void check(String text) {
        syntax.parse(text, value);
    }

    /** Sets the value from text, and returns what undoes that. */
    Runnable parse(String text) {
        T previous = value;
        value = syntax.parse(text, previous);
        return () -> value = previous;
    }

    void announceChange() {
        listeners.forEach(Runnable::run);
    }
}
