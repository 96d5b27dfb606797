package dev.redshank.commands.geo;

import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Text;
import dev.redshank.resp.Request;

/** Describes the commands that run a {@link Search}. */
final class SearchCommands {
    private static final String RADIUS = "radius:double " + Unit.SYNTAX;
    private static final String ORDER = " [ASC | DESC] [COUNT count:int [ANY]]";
    private static final String DETAILS = " [WITHCOORD] [WITHDIST] [WITHHASH]";
    private static final String GENERAL =
            " [FROMMEMBER member | FROMLONLAT longitude:double latitude:double] (BYRADIUS " + RADIUS
                    + " | BYBOX width:double height:double " + Unit.SYNTAX
                    + " | BYPOLYGON num-vertices:int (longitude:double latitude:double) ...)" + ORDER;

    private SearchCommands() {}

    static void register(CommandGroup group) {
        add(group, SearchForm.GEOSEARCH, -7)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("6.2.0", "Lists the members inside a circle, a box or a polygon.", "key" + GENERAL + DETAILS);
        add(group, SearchForm.GEOSEARCHSTORE, -8)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .key(2, KeyUse.READ)
                .doc(
                        "6.2.0",
                        "Stores the members inside a circle, a box or a polygon.",
                        "destination:key source:key" + GENERAL + " [STOREDIST]");
        registerRadius(
                group, SearchForm.GEORADIUS, SearchForm.GEORADIUS_RO, "a point", "longitude:double latitude:double");
        registerRadius(group, SearchForm.GEORADIUSBYMEMBER, SearchForm.GEORADIUSBYMEMBER_RO, "another", "member");
    }

    private static void registerRadius(
            CommandGroup group, SearchForm storing, SearchForm reading, String center, String centerSyntax) {
        String syntax = "key " + centerSyntax + " " + RADIUS + DETAILS + ORDER;
        int firstOption = storing.firstOption();
        add(group, reading, -firstOption)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("3.2.10", "Lists the members near " + center + ".", syntax);
        add(group, storing, -firstOption)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.READ)
                .keys(destinationAfter("STORE", firstOption))
                .keys(destinationAfter("STOREDIST", firstOption))
                .findKeysWith((request, keys) -> collectKeys(request, keys, firstOption))
                .doc(
                        "3.2.0",
                        "Lists or stores the members near " + center + ".",
                        syntax + " [STORE key | STOREDIST key]");
    }

    private static Command add(CommandGroup group, SearchForm form, int arity) {
        return group.add(Text.lowerCase(form.name()), arity, call -> Search.run(call, form));
    }

    private static KeySpec destinationAfter(String keyword, int from) {
        return new KeySpec(KeyUse.OVERWRITE, new KeySpec.AfterKeyword(keyword, from), new KeySpec.Range(0, 1, 0));
    }

    /**
     * Collects the keys with the last destination, which is the one that is written. The key specifications find the
     * first, which would mislead ACLs and routing.
     */
    private static void collectKeys(Request request, KeyList keys, int firstOption) {
        keys.add(request.get(1), KeyUse.READ);
        int destination = 0;
        for (int i = firstOption; i + 1 < request.count(); i++) {
            if (request.get(i).is("store") || request.get(i).is("storedist")) {
                destination = ++i;
            }
        }
        if (destination > 0) {
            keys.add(request.get(destination), KeyUse.OVERWRITE);
        }
    }
}
