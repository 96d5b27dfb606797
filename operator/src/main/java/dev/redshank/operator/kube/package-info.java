/**
 * Access to Kubernetes that all parts of a reconciliation share: owned objects, status, events and errors. Start at
 * {@link dev.redshank.operator.kube.KubernetesApi}. It runs on the thread of the reconciliation that calls it.
 */
package dev.redshank.operator.kube;
