package dev.redshank;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.KeyHash;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.store.table.Entries;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules of docs/architecture.md, for the server and the modules below it. */
class ArchitectureTest {
    private static final List<String> COMMON = List.of("common");
    private static final List<String> BASE = List.of("log", "memory", "resp", "platform", "config", "os");
    private static final List<String> STORE = List.of("store", "type", "rdb", "aof");
    private static final List<String> COORDINATION = List.of("cluster", "sentinel");

    /** The server's packages from the bottom up. Each may use only those before it. */
    private static final List<String> SERVER = List.of(
            "journal",
            "lua",
            "engine",
            "commands",
            "feature.diagnostics",
            "feature.pubsub",
            "feature.tracking",
            "feature.acl",
            "feature.persistence",
            "feature.replication",
            "feature.memory",
            "feature.migration",
            "feature.bus",
            "feature.slotmigration",
            "feature.cluster",
            "feature.scripting",
            "feature.sentinel",
            "feature.metrics",
            "feature.admin",
            "server");

    /** The calls that read the real clock, draw real randomness, or reach the real file system or other processes. */
    private static final Set<String> UNINJECTED = Set.of(
            "System.nanoTime",
            "System.currentTimeMillis",
            "Instant.now",
            "Clock.system",
            "Thread.sleep",
            "SecureRandom.<init>",
            "ThreadLocalRandom.current",
            "Math.random",
            "Path.of",
            "Paths.get",
            "Path.toFile",
            "File.<init>",
            "FileSystems.getDefault",
            "InetAddress.getByName",
            "ProcessBuilder.<init>",
            "Runtime.halt");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("/test/"))
            .importPackages("dev.redshank");

    @Test
    void noPackageIsOnACycle() {
        slices().matching("dev.redshank.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void eachModuleUsesOnlyThoseBelowIt() {
        mayUse(COMMON, List.of(), List.of());
        mayUse(BASE, List.of(), List.of());
        mayUse(STORE, List.of(BASE), List.of("com.ning.compress.."));
        mayUse(COORDINATION, List.of(BASE, COMMON), List.of("io.netty.util"));
        classes()
                .should()
                .resideInAnyPackage(packages(Stream.of(COMMON, BASE, STORE, COORDINATION, SERVER)
                        .flatMap(List::stream)
                        .toList()))
                .check(CLASSES);
    }

    @Test
    void theServersPackagesDependDownwardOnly() {
        for (int i = 0; i + 1 < SERVER.size(); i++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(List.of(SERVER.get(i))))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(SERVER.subList(i + 1, SERVER.size())))
                    .check(CLASSES);
        }
    }

    @Test
    void onlyTheServerPackageNamesTheNodeAndItsWiring() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.redshank.server")
                .should()
                .dependOnClassesThat()
                .haveNameMatching("dev\\.redshank\\.server\\.(Node|Settings|Environment|\\w+Wiring)")
                .check(CLASSES);
    }

    /** The seed of the tables' hash is the one exception: it is a constant of the process, for speed. */
    @Test
    void timeRandomnessFilesAndProcessesComeFromOutside() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages(List.of("server", "os")))
                .and()
                .doNotBelongToAnyOf(Clock.class, KeyHash.class)
                .should()
                .accessTargetWhere(DescribedPredicate.describe("the real machine", ArchitectureTest::isUninjected))
                .check(CLASSES);
    }

    /** The key manager in common only names Socket, in the methods that the JDK asks for. */
    @Test
    void onlyTheServerTouchesSockets() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.redshank.server..", "dev.redshank.common.tls")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty.channel..", "io.netty.buffer..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.(net|nio\\.channels)\\.\\w*Socket\\w*")
                .check(CLASSES);
    }

    /** A type's package may use addresses for its representation, but not for its codec and its slicer. */
    @Test
    void rawAddressesStayInsideMemoryStoreAndRepresentations() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.redshank.memory..", "dev.redshank.store..", "dev.redshank.type.*")
                .or()
                .haveNameMatching("dev\\.redshank\\.type\\..*(Codec|Reader|Payload|Slicer|Commands)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Memory.class, Entry.class, Entries.class, HashTable.class)
                .orShould()
                .callMethod(Slice.class, "address")
                .orShould()
                .callMethod(Slice.class, "pointAt", long.class, int.class)
                .orShould()
                .callMethod(Allocator.class, "allocate", long.class)
                .check(CLASSES);
    }

    @Test
    void clusterAndSentinelLogicDoNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(COORDINATION))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "java.nio.channels..", "dev.redshank.platform..")
                .check(CLASSES);
    }

    private static void mayUse(List<String> module, List<List<String>> modules, List<String> libraries) {
        List<String> allowed = new ArrayList<>(List.of("java..", "javax..", "jdk..", "org.jspecify..", ""));
        allowed.addAll(libraries);
        allowed.addAll(List.of(packages(module)));
        modules.forEach(other -> allowed.addAll(List.of(packages(other))));
        classes()
                .that()
                .resideInAnyPackage(packages(module))
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(allowed.toArray(String[]::new))
                .check(CLASSES);
    }

    private static boolean isUninjected(JavaAccess<?> access) {
        return UNINJECTED.contains(access.getTargetOwner().getSimpleName() + "." + access.getName());
    }

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.redshank." + name + "..").toArray(String[]::new);
    }
}
