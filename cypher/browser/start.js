// Runs before Neo4j Browser starts, and puts kglattice's style and settings where Browser keeps its own.
// The commands :style and :config would each open a frame, in a race with the tour's.
{
  const merge = (key, ours) => {
    const stored = JSON.parse(localStorage.getItem(key));
    localStorage.setItem(key, JSON.stringify({ ...stored, ...ours }));
  };
  merge("neo4j.grass", $style);
  // With autoComplete, a picture would also show every other relationship between its nodes.
  merge("neo4j.settings", { autoComplete: false });
}
