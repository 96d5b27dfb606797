// Works a cluster with BullMQ. Arguments: host and port. The password is in REDIS_PASSWORD.
const assert = require('node:assert/strict');
const { FlowProducer, Queue, QueueEvents, Worker } = require('bullmq');
const { Cluster } = require('ioredis');

const LIMIT_MS = 60_000;
const [host, port] = process.argv.slice(2);
const connection = new Cluster([{ host, port: Number(port) }], {
  slotsRefreshTimeout: LIMIT_MS,
  redisOptions: { password: process.env.REDIS_PASSWORD, maxRetriesPerRequest: null },
});

function fail(error) {
  console.error(error);
  process.exit(1);
}

/** Runs the scenario on a queue of its own that two workers serve. The hash tag keeps a queue in one slot. */
async function withQueue(name, processor, scenario) {
  const options = { connection, prefix: `{${name}}` };
  const queue = new Queue(name, options);
  const events = new QueueEvents(name, { ...options, lastEventId: '0-0' });
  const workers = [1, 2].map(() => new Worker(name, processor, { ...options, concurrency: 4 }));
  const parts = [...workers, events, queue];
  parts.forEach((part) => part.on('error', fail));
  await Promise.all(parts.map((part) => part.waitUntilReady()));
  await scenario(queue, (job) => job.waitUntilFinished(events, LIMIT_MS), options);
  await Promise.all(parts.map((part) => part.close()));
  console.log(`${name} passed`);
}

function eachJobRunsOnce() {
  const numbers = [...Array(100).keys()];
  const seen = [];
  const square = async ({ data }) => {
    seen.push(data.n);
    return data.n ** 2;
  };
  return withQueue('bulk', square, async (queue, result) => {
    const jobs = await queue.addBulk(numbers.map((n) => ({ name: 'square', data: { n } })));
    for (const job of jobs) {
      assert.equal(await result(job), job.data.n ** 2);
    }
    assert.deepEqual(seen.sort((a, b) => a - b), numbers);
    assert.deepEqual(await queue.getJobCounts('completed', 'active', 'failed'), { completed: 100, active: 0, failed: 0 });
  });
}

function failedJobsAreRetried() {
  const flaky = async (job) => {
    if (job.attemptsMade < job.data.failures) throw new Error('not yet');
    return job.attemptsMade;
  };
  return withQueue('retries', flaky, async (queue, result) => {
    const retry = { attempts: 3, backoff: { type: 'exponential', delay: 20 } };
    assert.equal(await result(await queue.add('recovers', { failures: 2 }, retry)), 2);
    await assert.rejects(result(await queue.add('hopeless', { failures: 3 }, retry)), /not yet/);
    const failed = await queue.getFailed();
    assert.deepEqual(failed.map((job) => [job.name, job.attemptsMade]), [['hopeless', 3]]);
  });
}

function delayedJobsWait() {
  return withQueue('delays', async () => Date.now(), async (queue, result) => {
    const tomorrow = await queue.add('tomorrow', {}, { delay: 86_400_000 });
    const soon = await queue.add('soon', {}, { delay: 300 });
    assert.ok((await result(soon)) >= soon.timestamp + 300, 'the job ran before its time');
    assert.equal(await tomorrow.getState(), 'delayed');
    await tomorrow.promote();
    await result(tomorrow);
    assert.equal(await tomorrow.getState(), 'completed');
  });
}

function parentsWaitForTheirChildren() {
  const sum = async (job) => Object.values(await job.getChildrenValues()).reduce((a, b) => a + b, job.data.n);
  const node = (n, ...children) => ({ name: 'sum', queueName: 'flow', data: { n }, children });
  return withQueue('flow', sum, async (queue, result, options) => {
    const producer = new FlowProducer(options);
    const tree = await producer.add(node(1, node(20, node(300), node(4000)), node(50000)));
    assert.equal(await result(tree.job), 54321);
    await producer.close();
  });
}

Promise.all([eachJobRunsOnce(), failedJobsAreRetried(), delayedJobsWait(), parentsWaitForTheirChildren()])
  .then(() => connection.quit())
  .catch(fail);
