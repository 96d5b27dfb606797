package dev.redshank.common;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.redshank.common");

    @Test
    void noPackageIsOnACycle() {
        slices().matching("dev.redshank.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void commonUsesOnlyTheJdk() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.redshank.common..", "java..", "javax..", "org.jspecify..")
                .check(CLASSES);
    }
}
