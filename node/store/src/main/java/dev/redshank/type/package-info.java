/**
 * What a value type must provide, and the base classes for sending a large value as commands. Each type has a package
 * below this one. It runs on the thread that owns the keyspace. The entry point is {@link TypeDefinition}.
 */
package dev.redshank.type;
