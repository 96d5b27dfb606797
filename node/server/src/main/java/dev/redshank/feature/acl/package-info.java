/**
 * Authenticates clients and checks their commands against ACL users. It runs on the data thread, and reads and writes
 * the ACL file on a background thread. The entry class is {@link AccessControl}.
 */
package dev.redshank.feature.acl;
