package dev.redshank.feature.admin;

import dev.redshank.config.Version;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Features;
import dev.redshank.engine.Info;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** INFO, TIME and LOLWUT. */
public final class InfoCommand implements Feature {
    private static final Set<Info.Section> NOT_BY_DEFAULT =
            Set.of(Info.Section.COMMANDSTATS, Info.Section.LATENCYSTATS);

    private final ServerSettings serverSettings;
    private final Features features;
    private final Clock clock;

    public InfoCommand(ServerSettings serverSettings, Features features, Clock clock) {
        this.serverSettings = serverSettings;
        this.features = features;
        this.clock = clock;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.add("info", -1, this::info)
                .flags(Flag.LOADING, Flag.STALE)
                .acl(Category.DANGEROUS)
                .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                .doc("1.0.0", "Reports the server's state and counters.", "[section ...]");
        group.add("time", 1, this::time)
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .tips("nondeterministic_output")
                .doc("2.6.0", "Gives the Unix time in seconds and microseconds.", "");
        group.add("lolwut", -1, InfoCommand::lolwut)
                .flags(Flag.READONLY, Flag.FAST)
                .doc("5.0.0", "Draws a bird, and gives the version.", "[VERSION version:int]");
    }

    private void info(Call call) {
        Set<String> names = call.count() == 1
                ? Set.of("default")
                : Set.copyOf(call.texts(1).stream().map(Text::lowerCase).toList());
        Info info = new Info(Stream.of(Info.Section.values())
                .filter(section -> section.exists(serverSettings.isSentinel()))
                .filter(section -> names.contains(Text.lowerCase(section.name()))
                        || names.contains("all")
                        || names.contains("everything")
                        || (names.contains("default") && !NOT_BY_DEFAULT.contains(section)))
                .collect(Collectors.toSet()));
        features.describe(info);
        call.reply().text(info.text());
    }

    private void time(Call call) {
        // As in Redis, the time stands still in a script. It goes on after a second, or a script that waits for it
        // would never end.
        boolean isStale = clock.unixMicros() - clock.commandMicros() > 1_000_000;
        long micros = isStale ? clock.unixMicros() : clock.commandMicros();
        call.reply().bulks(List.of(Long.toString(micros / 1_000_000), Long.toString(micros % 1_000_000)));
    }

    private static void lolwut(Call call) {
        if (call.count() >= 3 && call.is(1, "version")) {
            call.longArg(2);
        }
        call.reply()
                .text("   __\n  ( o>---\n //\\\n V_/_\n  | |\n\nRedshank " + Version.REDSHANK + ", Redis ver. "
                        + Version.REDIS + "\n");
    }
}
