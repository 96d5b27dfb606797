package dev.redshank.config;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Every directive that the node knows. Each part of the node declares its own here before the file is read. */
public final class Config {
    /** CONFIG SET failed because of this directive. */
    public static final class RefusedException extends Exception {
        public RefusedException(String name, String cause) {
            super("CONFIG SET failed (possibly related to argument '" + name + "') - " + cause, null, false, false);
        }
    }

    private final Map<String, Setting<?>> settings = new LinkedHashMap<>();
    private final Map<String, RepeatedDirective> repeated = new LinkedHashMap<>();
    private final Includes includes = new Includes();

    public <T> Setting<T> define(String name, T defaultValue, Syntax<T> syntax) {
        Setting<T> setting = new Setting<>(this, name, defaultValue, syntax);
        register(name, setting);
        return setting;
    }

    public Setting<Boolean> bool(String name, boolean defaultValue) {
        return define(name, defaultValue, Syntax.of(Values::yesOrNo, value -> value ? "yes" : "no"));
    }

    public Setting<Integer> integer(String name, int defaultValue, int min, int max) {
        return define(name, defaultValue, Syntax.of(text -> (int) Values.number(text, min, max), String::valueOf));
    }

    public Setting<Long> number(String name, long defaultValue, long min, long max) {
        return define(name, defaultValue, Syntax.of(text -> Values.number(text, min, max), String::valueOf));
    }

    public Setting<Long> memory(String name, long defaultBytes, long min, long max) {
        return define(name, defaultBytes, Syntax.of(text -> Values.memory(text, min, max), String::valueOf));
    }

    public Setting<String> string(String name, String defaultValue) {
        return string(name, defaultValue, text -> text);
    }

    /** The check returns its argument or throws {@link InvalidValueException}. */
    public Setting<String> string(String name, String defaultValue, UnaryOperator<String> check) {
        return define(name, defaultValue, Syntax.of(check, text -> text));
    }

    public <E extends Enum<E>> Setting<E> choice(String name, E defaultValue) {
        Class<E> type = defaultValue.getDeclaringClass();
        return define(name, defaultValue, Syntax.of(text -> Values.choice(text, type), Values::nameOf));
    }

    public RepeatedDirective repeated(String name) {
        return repeated.computeIfAbsent(name, _ -> new RepeatedDirective());
    }

    public Optional<Setting<?>> find(String name) {
        return Optional.ofNullable(settings.get(Text.lowerCase(name)));
    }

    /** The settings by name and by alias. */
    public Map<String, Setting<?>> settings() {
        return Collections.unmodifiableMap(settings);
    }

    /** Applies all of the changes or none. Every name must be one that {@link #find} knows. */
    public void change(Map<String, String> changes) throws RefusedException {
        Map<Setting<?>, String> changed = new LinkedHashMap<>();
        List<Runnable> undo = new ArrayList<>();
        List<Setting<?>> announced = new ArrayList<>();
        String blamed = "";
        try {
            for (Map.Entry<String, String> change : changes.entrySet()) {
                blamed = change.getKey();
                Setting<?> setting = find(blamed).orElseThrow();
                String before = setting.text();
                undo.add(setting.parse(change.getValue()));
                if (!setting.text().equals(before) || setting.is(Setting.Trait.VOLATILE)) {
                    changed.put(setting, blamed);
                }
            }
            for (Map.Entry<Setting<?>, String> change : changed.entrySet()) {
                blamed = change.getValue();
                announced.add(change.getKey());
                change.getKey().announceChange();
            }
        } catch (InvalidValueException e) {
            undo.reversed().forEach(Runnable::run);
            announced.forEach(Config::announceUndo);
            throw new RefusedException(blamed, e.reason());
        }
    }

    private static void announceUndo(Setting<?> setting) {
        try {
            setting.announceChange();
        } catch (InvalidValueException _) {
            // The old file or port has gone bad meanwhile. Its listener logs that, and the caller hears of the first
            // cause.
        }
    }

    Map<String, RepeatedDirective> repeatedDirectives() {
        return repeated;
    }

    Includes includes() {
        return includes;
    }

    void register(String name, Setting<?> setting) {
        if (settings.put(name, setting) != null) {
            throw new IllegalStateException(name + " is defined twice");
        }
    }
}
