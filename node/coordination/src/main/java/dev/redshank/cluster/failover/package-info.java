/**
 * Replacing a primary: elections, votes, manual failover, the restart guard, the lease and replica migration.
 * {@link FailoverElection} is the candidate's entry class and {@link FailoverVoter} the voter's. It runs on the data
 * thread.
 */
package dev.redshank.cluster.failover;
