// The papers' experiments, through the public interface: `npm run reproduce [-- PAPER…]`.
// Exits with 1 if a figure is flagged. docs/papers.md holds the output.
import { Sheet } from './sheet.mjs';

const PAPERS = ['morokoff', 'tan-boyle', 'akesson-lehoczky', 'giles', 'imai-tan'];

const asked = process.argv.slice(2);
if (!asked.every((name) => PAPERS.includes(name))) {
  console.error(`expected any of ${PAPERS.join(', ')}`);
  process.exit(2);
}

const sheet = new Sheet();
for (const name of asked.length > 0 ? asked : PAPERS) {
  const { title, reproduce } = await import(`./${name}.mjs`);
  console.log(`## ${title}\n`);
  await reproduce(sheet);
}
const { user, system } = process.cpuUsage();
const seconds = [process.uptime(), (user + system) / 1e6].map(Math.round);
console.log(
  `${sheet.flags.length} flagged, in ${seconds[0]} s (${seconds[1]} s of processor time)`,
);
for (const flag of sheet.flags) console.log(`- ${flag}`);
if (sheet.flags.length > 0) process.exitCode = 1;
