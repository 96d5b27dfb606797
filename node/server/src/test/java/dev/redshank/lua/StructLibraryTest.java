package dev.redshank.lua;

import static dev.redshank.rig.Transcript.playLua;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StructLibraryTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void itemsArePackedInTheGivenOrderAndAlignment() {
        playLua(rig.start(), """
                return {struct.pack('>H <H', 258, 258):byte(1, -1)} -> [1, 2, 2, 1]
                return {struct.pack('!4 b i', -1, 1):byte(1, -1)} -> [255, 0, 0, 0, 1, 0, 0, 0]
                return {struct.pack('s c2 x c0', 'a', 'bcd', 'e'):byte(1, -1)} -> [97, 0, 98, 99, 0, 101]
                return {struct.size('bhilfd'), struct.size('!bd'), struct.size('i3c2')} -> [27, 16, 5]
                """);
    }

    @Test
    void itemsAreUnpackedWithTheOffsetThatFollows() {
        playLua(rig.start(), """
                return {struct.unpack('bBx>i3', '\\255\\255\\0\\255\\255\\254')} -> [-1, 255, -2, 7]
                return {struct.unpack('Bc0sc1', '\\2abc\\0d')} -> [ab, c, d, 7]
                return {struct.unpack('B', 'ab', 2)} -> [98, 3]
                local f, d = struct.unpack('fd', struct.pack('fd', 1.5, 0.1)); return f == 1.5 and d == 0.1 -> 1
                return struct.unpack('L', struct.pack('L', 2 ^ 63)) == 2 ^ 63 -> 1
                """);
    }

    @Test
    void badFormatsAndShortDataAreRefused() {
        playLua(rig.start(), """
                struct.pack('q', 1) -> (error) ERR ...invalid format option 'q'...
                struct.pack('i33', 1) -> (error) ERR ...integral size 33 is larger than limit of 32...
                struct.pack('i9999999999', 1) -> (error) ERR ...integral size overflow...
                struct.pack('!3') -> (error) ERR ...alignment 3 is not a power of 2...
                struct.pack('i') -> (error) ERR ...bad argument #2 to 'pack' (number expected, got nil)...
                struct.pack('c2', 'a') -> (error) ERR ...string too short...
                struct.unpack('i', 'a') -> (error) ERR ...data string too short...
                struct.unpack('Bc0', '\\9a') -> (error) ERR ...data string too short...
                struct.unpack('s', 'a') -> (error) ERR ...unfinished string in data...
                struct.unpack('c0', 'a') -> (error) ERR ...format 'c0' needs a previous size...
                struct.unpack('B', 'a', 0) -> (error) ERR ...offset must be 1 or greater...
                struct.size('s') -> (error) ERR ...option 's' has no fixed size...
                struct.size('c0') -> (error) ERR ...option 'c0' has no fixed size...
                """);
    }
}
