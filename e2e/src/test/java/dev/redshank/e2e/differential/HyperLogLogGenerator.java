package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import java.util.List;

/** HyperLogLog commands. GET compares the very bytes. */
final class HyperLogLogGenerator implements Generator {
    private static final int VARIETY = 1_000_000;

    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 19)) {
            case 0 -> command("DEL", key);
            case 1 -> command("PFMERGE", key, dice.repeat(0, 2, dice::key));
            case 2 ->
                command(
                        "PFDEBUG",
                        dice.chance(8) ? dice.oneOf("TODENSE", "getreg", "x") : dice.oneOf("DECODE", "ENCODING"),
                        key);
            case 3, 4, 5 -> command("PFCOUNT", key, dice.maybe(dice.repeat(1, 3, dice::key)));
            case 6, 7, 8 -> command("GET", key);
            case 9 -> command("PFADD", key, dice.repeat(50, 500, () -> dice.between(0, VARIETY)));
            default -> command("PFADD", key, dice.repeat(0, 4, () -> dice.element(dice.oneOf(20, VARIETY))));
        };
    }
}
