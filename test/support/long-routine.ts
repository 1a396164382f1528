/** A source whose routine `maze` has three blocks for each step, with loops and many jumps to its ends. */
export function longRoutine(steps = 100) {
  const step = (index) => `step${index}\tcpi a,${index}
\tjrnz next${index}
\tinc v
\tjp ${index % 3 === 0 ? 'out' : index % 3 === 1 ? 'maze' : `step${(index * 7) % steps}`}
next${index}\tdec w`;
  return `\t.vers "st6225"
\t.org 80h
reset\treti
again\tcall maze
\tjp again
maze\tld a,dra
${Array.from({ length: steps }, (_, index) => step(index)).join('\n')}
out\tret
\t.org 0ffeh
\tjp reset
`;
}
