package dev.redshank.feature.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.config.Directive;
import dev.redshank.config.StartupException;
import dev.redshank.config.WorkingDirectory;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Suspension;
import dev.redshank.feature.acl.rules.Account;
import dev.redshank.feature.acl.rules.AclRules;
import dev.redshank.feature.acl.rules.UserDeclarations;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loads and saves the users, in the ACL file or in the {@code user} lines of the config file. */
public final class UserFiles {
    private static final int MAX_FILE_BYTES = (int) Math.min(16 * 1024 * 1024, HeapShare.LIMIT_BYTES / 2);
    private static final String EXECUTOR = "config";

    private final WorkingDirectory directory;
    private final Loop loop;
    private final Users users;
    private final AccessSettings settings;
    private @Nullable Path file;

    public UserFiles(Users users, AccessSettings settings, WorkingDirectory directory, Loop loop) {
        this.directory = directory;
        this.loop = loop;
        this.users = users;
        this.settings = settings;
    }

    void loadAtStart() {
        UserDeclarations declared = new UserDeclarations(users.rules());
        try {
            if (settings.file.get().isEmpty()) {
                for (Directive line : settings.users.found()) {
                    declared.add(line.origin(), line.arguments());
                }
                settings.users.rewriteWith(this::configLines);
            } else if (settings.users.found().isEmpty()) {
                file = directory.resolve(settings.file.get());
                declared.addFile(settings.file.get(), read(file));
            } else {
                throw settings.users
                        .found()
                        .getFirst()
                        .refuse("users are declared either here or in the aclfile, not in both");
            }
        } catch (UserDeclarations.InvalidException e) {
            throw new StartupException(e.reason());
        } catch (IOException e) {
            throw new StartupException("cannot read the ACL file " + file + ": " + Disk.describe(e));
        }
        users.replaceAll(declared.accounts(), null);
    }

    void load(Call call) {
        Path path = fileOrThrow();
        String errorPrefix = "Error loading ACLs, opening file '" + settings.file.get() + "': ";
        if (!call.mayBlock()) {
            try {
                replaceUsers(read(path), call.client());
            } catch (IOException e) {
                throw ErrorReply.err(errorPrefix + Disk.describe(e));
            }
            return;
        }
        Suspension suspension = call.suspend();
        AtomicReference<String> text = new AtomicReference<>();
        loop.offload(EXECUTOR, () -> text.set(read(path)), failure -> {
            if (failure.isPresent()) {
                suspension.conclude(failure, errorPrefix);
            } else {
                suspension.resume(_ -> replaceUsers(Objects.requireNonNull(text.get()), suspension.client()));
            }
        });
    }

    void save(Call call) {
        Path path = fileOrThrow();
        byte[] contents = users.all().stream()
                .map(this::checkedLine)
                .collect(Collectors.joining("\n", "", "\n"))
                .getBytes(ISO_8859_1);
        if (contents.length > MAX_FILE_BYTES) {
            throw ErrorReply.err("the ACL file would be larger than " + MAX_FILE_BYTES + " bytes");
        }
        call.offload(EXECUTOR, () -> Disk.replace(path, contents), "There was an error trying to save the ACLs: ");
    }

    private void replaceUsers(String text, Client caller) {
        try {
            users.replaceAll(
                    new UserDeclarations(users.rules())
                            .addFile(settings.file.get(), text)
                            .accounts(),
                    caller);
        } catch (UserDeclarations.InvalidException e) {
            throw ErrorReply.err(e.reason()
                    + ". WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
        caller.reply().ok();
    }

    /**
     * Returns the user's line, after checking that it can be read back. The file has no quoting, so inside a selector a
     * pattern that ends in a parenthesis would be read as the selector's end.
     */
    private String checkedLine(User user) {
        String line = UserDeclarations.line(user.name(), user.account());
        try {
            Account reread = new UserDeclarations(users.rules())
                    .addFile("", line)
                    .accounts()
                    .get(user.name());
            if (reread != null
                    && reread.selectors().size() == user.account().selectors().size()) {
                return line;
            }
        } catch (UserDeclarations.InvalidException _) {
            // A line that does not parse gets the same error as one that parses differently.
        }
        throw ErrorReply.err("user '" + user.name() + "' cannot be saved: its rules are longer than "
                + AclRules.MAX_BYTES + " bytes, or a pattern in a selector ends with ')'");
    }

    /**
     * The default user gets no line while requirepass alone describes it, because a line would override that directive
     * from then on.
     */
    private List<List<String>> configLines() {
        List<String> undeclared = users.undeclaredDefault().rules();
        return users.all().stream()
                .filter(user -> !user.name().equals(Users.DEFAULT)
                        || !user.account().rules().equals(undeclared))
                .map(user -> Stream.concat(Stream.of(user.name()), user.account().rules().stream())
                        .toList())
                .toList();
    }

    private Path fileOrThrow() {
        if (file == null) {
            throw ErrorReply.err(
                    "This Redis instance is not configured to use an ACL file. You may want to specify users via the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis configuration file set) in order to store users in the Redis configuration.");
        }
        return file;
    }

    private static String read(Path path) throws IOException {
        try (InputStream source = Files.newInputStream(path)) {
            byte[] bytes = source.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw new IOException("it is larger than " + MAX_FILE_BYTES + " bytes");
            }
            return new String(bytes, ISO_8859_1);
        }
    }
}
