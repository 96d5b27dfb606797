package dev.redshank.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the config file's includes brought at start. CONFIG REWRITE cannot change those files, so it has to override
 * them.
 */
final class Includes {
    /** The directives of the included files, each under its main name. */
    final List<Directive> directives = new ArrayList<>();

    /** The absolute path that each of the config file's own includes stood for, by its argument. */
    final Map<String, String> paths = new HashMap<>();

    boolean have(String name) {
        return directives.stream().anyMatch(directive -> directive.name().equals(name));
    }
}
