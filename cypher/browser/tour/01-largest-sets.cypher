// The largest sets
// A circle is a set of properties, with the number of subjects that have exactly those, and their commonest class.
// An arrow leads to a set that has the same properties and more. Click a circle to list its properties.
// needs: overview
MATCH (set:LargeSet {graph: $graph})
OPTIONAL MATCH (set)-[arrow:INSIDE]->()
RETURN set, arrow
