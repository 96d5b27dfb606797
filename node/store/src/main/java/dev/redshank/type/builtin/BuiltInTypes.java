package dev.redshank.type.builtin;

import dev.redshank.store.ValueTypes;
import dev.redshank.type.hash.HashType;
import dev.redshank.type.list.ListType;
import dev.redshank.type.set.SetType;
import dev.redshank.type.stream.StreamType;
import dev.redshank.type.string.StringType;
import dev.redshank.type.zset.SortedSetType;
import java.util.List;

/** The list of value types. A new type is one more line here. */
public final class BuiltInTypes {

    public static final ValueTypes ALL = new ValueTypes(List.of(
            StringType.DEFINITION,
            ListType.DEFINITION,
            SetType.DEFINITION,
            SortedSetType.DEFINITION,
            HashType.DEFINITION,
            StreamType.DEFINITION));

    private BuiltInTypes() {}
}
