package dev.redshank.sentinel;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The settings of the whole sentinel, which the config file and SENTINEL CONFIG both name. */
final class SentinelOptions {
    boolean resolveHostnames;
    boolean announceHostnames;
    String announceIp = "";
    int announcePort;
    String peerUser = "";
    String peerPass = "";

    /** Only the config file can change this option. */
    boolean denyScriptChanges = true;

    /** Throws {@link InvalidValueException}. The option is one of {@link #all}. */
    void set(String option, String value) {
        checkLength(value);
        switch (option) {
            case "resolve-hostnames" -> resolveHostnames = Values.yesOrNo(value);
            case "announce-hostnames" -> announceHostnames = Values.yesOrNo(value);
            case "announce-ip" -> {
                if (!value.isEmpty() && InstanceAddress.of(value, 0).isEmpty()) {
                    throw new InvalidValueException("it is neither an IP address nor a host name");
                }
                announceIp = value;
            }
            case "announce-port" -> announcePort = (int) Values.number(value, 0, InstanceAddress.MAX_PORT);
            case "sentinel-user" -> peerUser = value;
            case "sentinel-pass" -> peerPass = value;
            default -> throw new IllegalArgumentException(option);
        }
    }

    Map<String, String> all() {
        Map<String, String> all = new LinkedHashMap<>();
        all.put("resolve-hostnames", resolveHostnames ? "yes" : "no");
        all.put("announce-hostnames", announceHostnames ? "yes" : "no");
        all.put("announce-ip", announceIp);
        all.put("announce-port", Integer.toString(announcePort));
        all.put("sentinel-user", peerUser);
        all.put("sentinel-pass", peerPass);
        return all;
    }

    /** Each option that is not at its default, with its value. */
    List<List<String>> changed() {
        List<List<String>> lines = new ArrayList<>();
        Map<String, String> defaults = new SentinelOptions().all();
        all().forEach((option, value) -> addUnless(lines, option, value, defaults.getOrDefault(option, "")));
        addUnless(lines, "deny-scripts-reconfig", denyScriptChanges ? "yes" : "no", "yes");
        return lines;
    }

    static void addUnless(List<List<String>> lines, String option, Object value, Object defaultValue) {
        if (!value.toString().equals(defaultValue.toString())) {
            lines.add(List.of(option, value.toString()));
        }
    }

    static void checkLength(String value) {
        if (value.length() > GroupOptions.MAX_VALUE_LENGTH) {
            throw new InvalidValueException("a value is longer than " + GroupOptions.MAX_VALUE_LENGTH + " bytes");
        }
    }
}
