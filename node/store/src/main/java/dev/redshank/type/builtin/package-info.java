/**
 * The list of all value types, which is immutable and shared by all threads. The entry point is {@link BuiltInTypes}.
 */
package dev.redshank.type.builtin;
