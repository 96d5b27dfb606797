/**
 * Builds Kubernetes objects from the spec. These are pure functions, safe on any thread. Start at
 * {@link dev.redshank.operator.resources.StatefulSets}.
 */
package dev.redshank.operator.resources;
