package dev.redshank.lua;

import static dev.redshank.rig.Transcript.playLua;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BitLibraryTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void operationsWorkOnSigned32BitIntegers() {
        playLua(rig.start(), """
                return {bit.tobit(2 ^ 32 + 1), bit.tobit(2 ^ 31), bit.bnot(0), bit.bswap(1)} -> [1, -2147483648, -1, 16777216]
                return {bit.band(7, 6, 12), bit.bor(1, 2, '4'), bit.bxor(5, 3)} -> [4, 7, 6]
                return {bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-16, 2)} -> [2, 15, -4]
                return {bit.rol(2 ^ 31, 1), bit.ror(1, 2)} -> [1, 1073741824]
                return {bit.tohex(255), bit.tohex(255, -4), bit.tohex(-1, 99)} -> ["000000ff", "00FF", ffffffff]
                bit.bnot('x') -> (error) ERR ...bad argument #1 to 'bnot' (number expected, got string)...
                """);
    }
}
