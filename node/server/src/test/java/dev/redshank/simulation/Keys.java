package dev.redshank.simulation;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The lists that clients append to. Each shard has one that stays there, and a cluster of several shards has one more
 * whose slot moves. A list's name is a hash tag, and a few keys with a time to live share its slot.
 */
record Keys(List<String> staying, List<String> moving, int movingSlot) {
    static final int VOLATILE_KEYS = 3;

    static Keys of(Members members, int shards) {
        List<String> staying = IntStream.range(0, shards)
                .mapToObj(shard -> tagsOf(members, shard).findFirst().orElseThrow())
                .toList();
        String moving = tagsOf(members, 0).skip(1).findFirst().orElseThrow();
        return new Keys(
                staying,
                shards > 1 ? List.of(moving) : List.of(),
                members.all().getFirst().slotOf(moving));
    }

    List<String> lists() {
        return Stream.concat(staying.stream(), moving.stream()).toList();
    }

    private static Stream<String> tagsOf(Members members, int shard) {
        Member any = members.all().getFirst();
        return Stream.iterate(0, i -> i + 1)
                .map(i -> "{" + i + "}")
                .filter(tag ->
                        any.slotOf(tag) >= members.firstSlot(shard) && any.slotOf(tag) < members.firstSlot(shard + 1));
    }
}
