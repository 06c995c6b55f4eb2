users: {a: {}, b: {}}
steps: {p: &all {users: [a, b]}, q: *all, r: *all, s: {users: [a, b], times: 2}}
flow:
  graph:
    start: n
    nodes:
      n: {do: p, split: xor, next: [o, m], on_interrupt: end}
      m: {do: {optional: q}, split: xor, next: [n, end]}
      o: {do: {or: [r, s]}}
      end: {terminate: true}
constraints:
  - {separate: [p, q], released_by: [r]}
  - relation: {from: q, to: p, is: different, ordered: true}
