package dev.redshank.lua;

import static dev.redshank.rig.Transcript.playLua;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MessagePackLibraryTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void eachValueTakesItsShortestForm() {
        playLua(rig.start(), """
                return {cmsgpack.pack(nil, true, false, type, 1, -1):byte(1, -1)} -> [192, 195, 194, 192, 1, 255]
                return {cmsgpack.pack(128, 256, -33, -129):byte(1, -1)} -> [204, 128, 205, 1, 0, 208, 223, 209, 255, 127]
                return {#cmsgpack.pack(65536), #cmsgpack.pack(2 ^ 32), #cmsgpack.pack(1.5), #cmsgpack.pack(0.1)} -> [5, 9, 5, 9]
                return {cmsgpack.pack('a', {1}, {a = 1}):byte(1, -1)} -> [161, 97, 145, 1, 129, 161, 97, 1]
                return {cmsgpack.pack(('a'):rep(32)):byte(), cmsgpack.pack(('a'):rep(256)):byte(), nil} -> [217, 218]
                return cmsgpack.pack(('a'):rep(65536)):byte() -> 219
                return cmsgpack.pack({('a'):rep(16):byte(1, -1)}):byte() -> 220
                return cmsgpack.pack({[2] = 1}):byte() -> 129
                local t = {}; t[1] = t; return #cmsgpack.pack(t) -> 17
                """);
    }

    @Test
    void whatIsPackedUnpacksToTheSameValue() {
        playLua(rig.start(), """
                return {cmsgpack.unpack(cmsgpack.pack(1, -1, 200, -200, 2 ^ 40, true, false))} -> [1, -1, 200, -200, 1099511627776, 1, nil]
                local a, b, c = cmsgpack.unpack(cmsgpack.pack(1.5, 0.1, nil)); return a == 1.5 and b == 0.1 and c == nil -> 1
                return cmsgpack.unpack(cmsgpack.pack({a = {'b', ('c'):rep(40)}})).a -> [b, cccccccccccccccccccccccccccccccccccccccc]
                return #cmsgpack.unpack(cmsgpack.pack({('a'):rep(20):byte(1, -1)})) -> 20
                return cmsgpack.unpack('\\222\\0\\1\\161a\\7').a -> 7
                """);
    }

    @Test
    void aLimitReturnsTheOffsetToGoOnFrom() {
        playLua(rig.start(), """
                return {cmsgpack.unpack_one('\\1\\2\\3')} -> [1, 1]
                return {cmsgpack.unpack_limit('\\1\\2\\3', 5, 1)} -> [-1, 2, 3]
                """);
    }

    @Test
    void badInputIsRefused() {
        playLua(rig.start(), """
                cmsgpack.pack() -> (error) ERR ...MessagePack pack needs input...
                cmsgpack.unpack('\\162a') -> (error) ERR ...Missing bytes in input...
                cmsgpack.unpack('\\193') -> (error) ERR ...Bad data format in input...
                cmsgpack.unpack('\\129\\192\\1') -> (error) ERR ...table index is nil...
                cmsgpack.unpack('\\129\\202\\127\\192\\0\\0\\1') -> (error) ERR ...table index is NaN...
                cmsgpack.unpack_one('\\1', -1) -> (error) ERR ...Invalid request to unpack with offset of -1 and limit of 1...
                cmsgpack.unpack_one('\\1', 2) -> (error) ERR ...Start offset 2 greater than input length 1...
                cmsgpack.unpack(('\\1'):rep(9000)) -> (error) ERR ...stack overflow (too many return values at once...
                """);
    }
}
