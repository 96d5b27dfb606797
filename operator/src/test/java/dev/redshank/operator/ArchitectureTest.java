package dev.redshank.operator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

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
    void layersDependDownwardOnly() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("reconcile")
                .definedBy("..operator.reconcile..")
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
    void onlyReconcileTalksToKubernetes() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..operator.reconcile..", "dev.redshank.operator")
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
                .resideInAnyPackage("io.fabric8..", Instant.class.getPackageName())
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.lang\\.System|.*Random.*")
                .check(CLASSES);
    }
}
