package dev.redshank.feature.persistence;

import dev.redshank.rdb.CorruptDataException;
import java.util.List;

/** The function libraries, which are saved and replicated with the keys. Each is its source text. */
public interface FunctionLibraries {
    List<String> sources();

    /** Replaces all libraries, or throws and keeps the old ones. */
    void replaceAll(List<String> sources) throws CorruptDataException;
}
