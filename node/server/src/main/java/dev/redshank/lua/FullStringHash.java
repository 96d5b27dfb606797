package dev.redshank.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;

/**
 * Makes Lua hash every byte of a string, as Redis's build does. Stock Lua 5.1 takes every {@code (length >> 5) + 1}th byte,
 * so long strings that differ elsewhere all collide, and a script that holds many takes quadratic time.
 *
 * <p>The library comes compiled, so that a build needs no C compiler. This changes the one instruction that shifts the
 * length, from a shift by 5 to one by 63, in the copy that is loaded.
 */
final class FullStringHash {
    /** The instruction with its neighbours, before and after. */
    private record Patch(String before, String after) {}

    /** The library for ARM Macs is signed, so it cannot be changed. */
    private static final Map<String, Patch> PATCHES = Map.of(
            // shr $5,%rcx; mov %rsi,%r14; push %r13; add $1,%rcx
            "liblua5164.so", new Patch("48c1e905" + "4989f641554883c101", "48c1e93f" + "4989f641554883c101"),
            // lsr x0,x2,#5; stp x23,x24,[sp,#48]; add x0,x0,#1
            "liblua51arm64.so", new Patch("40fc45d3" + "f76303a900040091", "40fc7fd3" + "f76303a900040091"),
            // shr $5,%rax; cmp %rdx,%rax; jae; mov %rax,%rcx; not %rcx
            "liblua5164.dylib",
                    new Patch("48c1e805" + "4839d073314889c148f7d1", "48c1e83f" + "4839d073314889c148f7d1"));

    private FullStringHash() {}

    /** Changes the library in place. It fails on any build other than the one that the patch was made for. */
    static void apply(String name, byte[] library) throws IOException {
        Patch patch = PATCHES.get(name);
        if (patch == null) {
            return;
        }
        String code = new String(library, ISO_8859_1);
        String wanted = new String(HexFormat.of().parseHex(patch.before()), ISO_8859_1);
        int at = code.indexOf(wanted);
        if (at < 0 || at != code.lastIndexOf(wanted)) {
            throw new IOException(name + " is not the build that this release knows");
        }
        System.arraycopy(HexFormat.of().parseHex(patch.after()), 0, library, at, wanted.length());
    }
}
