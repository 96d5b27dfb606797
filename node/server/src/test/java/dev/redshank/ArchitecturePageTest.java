package dev.redshank;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The diagrams of docs/architecture.md match the code. */
class ArchitecturePageTest {
    private static final Path ROOT = Path.of("../..");

    @Test
    void theModulesArrowsAreThoseOfThePoms() throws IOException {
        Map<String, String> folders = new HashMap<>();
        for (MatchResult row : find("docs/architecture.md", "(?m)^\\| `([a-z/]+)` \\|")) {
            folders.put(
                    find(row.group(1) + "/pom.xml", "(?m)^  <artifactId>(.*)</artifactId>")
                            .getFirst()
                            .group(1),
                    row.group(1));
        }
        Set<String> declared = new TreeSet<>();
        for (String folder : folders.values()) {
            find(folder + "/pom.xml", "(?m)^      <artifactId>(.*)</artifactId>").stream()
                    .map(dependency -> folders.get(dependency.group(1)))
                    .filter(Objects::nonNull)
                    .forEach(used -> declared.add(folder + " --> " + used));
        }
        assertThat(find("docs/architecture.md", "[a-z/]+ --> [a-z/]+"))
                .map(MatchResult::group)
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(declared);
    }

    @Test
    void eachStepOfTheRequestsPathIsAMethodOfItsClass() throws IOException {
        JavaClasses classes = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.redshank");
        assertThat(find("docs/architecture.md", "(\\w+)->>(\\w+): (\\w+)"))
                .isNotEmpty()
                .allSatisfy(step -> {
                    assertThat(classes.stream().map(JavaClass::getSimpleName))
                            .as(step.group())
                            .contains(step.group(1));
                    assertThat(classes.stream()
                                    .filter(type -> type.getSimpleName().equals(step.group(2)))
                                    .flatMap(type -> type.getMethods().stream()))
                            .as(step.group())
                            .anyMatch(method -> method.getName().equals(step.group(3)));
                });
    }

    private static List<MatchResult> find(String file, String pattern) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(ROOT.resolve(file)))
                .results()
                .toList();
    }
}
