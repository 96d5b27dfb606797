/** How the node and the operator size memory. */
@NullMarked
package dev.redshank.common.memory;

import org.jspecify.annotations.NullMarked;
