// Uploads a small network, and drives one trip on the server's advice.
import {fileURLToPath} from 'node:url';
import {parseArgs, promisify} from 'node:util';
import grpc from '@grpc/grpc-js';
import {loadSync} from '@grpc/proto-loader';

const {values: flags} = parseArgs({
  options: {
    server: {type: 'string', default: '127.0.0.1:50051'},
    // What the bridge costs today. Infinity closes it.
    bridge: {type: 'string', default: '120'},
    protos: {type: 'string', default: fileURLToPath(new URL('../../proto', import.meta.url))},
  },
});

const NAME = 'networks/commute';
const ARCS = [
  {id: 'drive', fromNode: 'home', toNode: 'fork', costs: [10]},
  {id: 'bridge', fromNode: 'fork', toNode: 'work', costs: [40, 120], probabilities: [0.75, 0.25]},
  {id: 'lane', fromNode: 'fork', toNode: 'mill', costs: [34]},
  {id: 'track', fromNode: 'mill', toNode: 'work', costs: [40]},
];

/** @type {any} Its shape is known only once the protos are read. */
const {recourse} = grpc.loadPackageDefinition(loadSync(
  ['recourse/v1/network_service.proto', 'recourse/v1/routing_service.proto'],
  {includeDirs: [`${flags.protos}`], enums: String, defaults: true}));
const credentials = grpc.credentials.createInsecure();

function upload() {
  const networks = new recourse.v1.NetworkService(flags.server, credentials);
  return promisify((done) => {
    const call = networks.uploadNetwork(done);
    call.write({header: {name: NAME}});
    call.end({part: {costUnit: 's', arcs: ARCS}, last: true});
  })();
}

/** @param {Record<string, number>} today */
async function drive(today) {
  const router = new recourse.v1.RoutingService(flags.server, credentials);
  const nextHop = promisify(router.nextHop.bind(router));
  let [at, token, spent] = ['home', Buffer.alloc(0), 0];
  for (;;) {
    const costs = Object.fromEntries(ARCS.filter((arc) => arc.fromNode === at).map(({id}) => [id, today[id]]));
    const answer = await nextHop(
      {network: NAME, spec: {destination: 'work'}, at, costs, token}, {deadline: Date.now() + 60_000});
    if (answer.action !== 'ACTION_GO') return console.log(`at ${at}: ${answer.action} after ${spent} s`);
    console.log(`at ${at}: take ${answer.step.arc}, with ${answer.expectedCost} s to go`);
    spent += today[answer.step.arc];
    // The token holds all that the trip has learned.
    [at, token] = [answer.step.to, answer.token];
  }
}

try {
  await upload();
  await drive({...Object.fromEntries(ARCS.map(({id, costs}) => [id, costs[0]])), bridge: Number(flags.bridge)});
} catch (error) {
  console.error(`${error}`);
  process.exitCode = 1;
}
