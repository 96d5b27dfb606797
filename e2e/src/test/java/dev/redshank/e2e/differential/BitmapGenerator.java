package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import java.util.List;

/** Bitmap commands, on strings that are short enough for ranges to meet their ends. */
final class BitmapGenerator implements Generator {
    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        List<Object> end = command(index(dice), dice.maybe(dice.oneOf("BIT", "bit", "BYTE", "x")));
        return switch (dice.between(0, 11)) {
            case 0 -> command("SET", key, dice.oneOf("", "\u00ff".repeat(dice.between(1, 40)), dice.element(50)));
            case 1 -> command("SETBIT", key, offset(dice), dice.integer(0, 1));
            case 2 -> command("GETBIT", key, offset(dice));
            case 3, 4 -> command("BITCOUNT", key, dice.chance(80) ? List.of(index(dice), end) : List.of());
            case 5, 6 ->
                command(
                        "BITPOS",
                        key,
                        dice.integer(0, 1),
                        dice.chance(50) ? List.of(index(dice), end) : dice.maybe(index(dice)));
            case 7 -> command("BITOP", dice.oneOf("AND", "or", "XOR", "NOT", "x"), key, dice.repeat(1, 3, dice::key));
            case 8 -> command("BITFIELD_RO", key, dice.repeat(0, 2, () -> step(dice, dice.chance(90) ? 0 : 2)));
            default -> command("BITFIELD", key, dice.repeat(0, 5, () -> step(dice, dice.between(0, 6))));
        };
    }

    private static List<Object> step(Dice dice, int kind) {
        String type = dice.chance(3)
                ? dice.oneOf("u64", "i0", "", "x8", "i65")
                : dice.oneOf("i", "u") + dice.oneOf(1, 8, 63, dice.between(1, 64), dice.between(1, 12));
        List<Object> field =
                List.of(dice.chance(5) ? "i64" : type, dice.chance(20) ? "#" + dice.between(-1, 9) : offset(dice));
        long size = dice.oneOf(1L, 1L, 1L << 20, 1L << 54);
        return switch (kind) {
            case 0 -> command("GET", field);
            case 1, 2 -> command("SET", field, dice.between(-300, 300) * size);
            case 3, 4 ->
                command("incrby", field, dice.chance(50) ? dice.integer(-300, 300) : dice.between(-300, 300) * size);
            default -> command("OVERFLOW", dice.chance(3) ? dice.maybe("x") : dice.oneOf("WRAP", "sat", "FAIL"));
        };
    }

    /** Never a valid huge one, which would make a string of hundreds of megabytes. */
    private static String offset(Dice dice) {
        return dice.chance(3) ? dice.oneOf("-1", "x", "", "4294967296", "01") : "" + dice.between(0, 400);
    }

    private static String index(Dice dice) {
        return dice.chance(50) ? dice.integer(-8, 8) : dice.integer(-400, 400);
    }
}
