package dev.redshank.operator;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.redshank.operator");

    @Test
    void noPackageIsOnACycle() {
        slices().matching("dev.redshank.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theOperatorUsesNoModuleButTheApiAndCommon() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.redshank.operator..",
                        "dev.redshank.api",
                        "dev.redshank.common..",
                        "java..",
                        "javax..",
                        "com.sun.net.httpserver",
                        "com.fasterxml.jackson..",
                        "io.fabric8..",
                        "io.javaoperatorsdk..",
                        "io.prometheus..",
                        "org.jspecify..",
                        "org.slf4j",
                        "redis.clients..")
                .check(CLASSES);
    }

    @Test
    void thePartsOfAReconciliationDoNotKnowEachOther() {
        slices().matching("dev.redshank.operator.(backup|bootstrap|config|credentials|storage|workloads)")
                .should()
                .notDependOnEachOther()
                .check(CLASSES);
    }

    @Test
    void onlyTheClockReadsTheTimeOrSleeps() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..operator.time")
                .should()
                .accessTargetWhere(describe(
                        "it reads the time or sleeps",
                        access -> access.getTarget()
                                .getFullName()
                                .matches(
                                        "java\\..*\\.(now|nanoTime|currentTimeMillis|system\\w*|sleep|park\\w*)\\(.*")))
                .check(CLASSES);
    }

    @Test
    void layersDependDownwardOnly() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("reconcile")
                .definedBy("..operator.reconcile")
                .layer("parts")
                .definedBy("..operator.[backup|bootstrap|config|credentials|storage|workloads]")
                .layer("kube")
                .definedBy("..operator.kube")
                .layer("resources")
                .definedBy("..operator.resources..")
                .layer("status")
                .definedBy("..operator.status..")
                .layer("nodes")
                .definedBy("..operator.nodes..")
                .layer("plan")
                .definedBy("..operator.plan..")
                .layer("topology")
                .definedBy("..operator.topology..")
                .layer("access")
                .definedBy("..operator.access..")
                .whereLayer("reconcile")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("parts")
                .mayOnlyBeAccessedByLayers("reconcile")
                .whereLayer("access")
                .mayNotAccessAnyLayer()
                .whereLayer("resources")
                .mayOnlyAccessLayers("access", "topology")
                .whereLayer("status")
                .mayOnlyAccessLayers("plan", "topology")
                .whereLayer("nodes")
                .mayOnlyAccessLayers("access", "plan", "topology")
                .whereLayer("plan")
                .mayOnlyAccessLayers("topology")
                .whereLayer("topology")
                .mayNotAccessAnyLayer()
                .check(CLASSES);
    }

    @Test
    void onlyTheControllersAndKubeUseTheKubernetesClient() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "..operator.reconcile", "..operator.backup", "..operator.kube", "dev.redshank.operator")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(KubernetesClient.class)
                .orShould()
                .dependOnClassesThat()
                .resideInAPackage("io.javaoperatorsdk..")
                .check(CLASSES);
    }

    @Test
    void onlyNodesTalksToNodes() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..operator.nodes..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("redis.clients..")
                .check(CLASSES);
    }

    @Test
    void planningKnowsNoClockChanceOrKubernetes() {
        noClasses()
                .that()
                .resideInAnyPackage("..operator.plan..", "..operator.topology..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.fabric8..", "..operator.time", Instant.class.getPackageName())
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.lang\\.System|.*Random.*")
                .check(CLASSES);
    }
}
