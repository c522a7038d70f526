// A version, or a forecast, is written as a PendingVersion, which has no name and which no query looks at.
// A class is written as a PendingClass, which is tied to no version.

// name: add_pending
CREATE (version:PendingVersion {graph: $graph, key: $key}) RETURN id(version) AS node

// name: add_counts
MATCH (version) WHERE id(version) = $version
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
CREATE (s)-[:IN_VERSION {subjects: row[1], rank: row[2]}]->(version)

// name: add_predictions
MATCH (forecast) WHERE id(forecast) = $forecast
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
CREATE (s)-[:IN_FORECAST {subjects: row[1], now: row[2], changes: row[3]}]->(forecast)

// name: add_uses
MATCH (version) WHERE id(version) = $version
UNWIND $rows AS row
MATCH (p) WHERE id(p) = row[0]
CREATE (p)-[:USED_IN {subjects: row[1], sets: row[2]}]->(version)

// name: add_classes
// A row is a class's values, the nodes of its sets with their counts, and the nodes of its properties with their figures.
UNWIND $rows AS row
CREATE (class:PendingClass {graph: $graph}) SET class += row[0]
WITH class, row
CALL (class, row) {
  UNWIND row[1] AS held
  MATCH (s) WHERE id(s) = held[0]
  CREATE (s)-[:IN_CLASS {subjects: held[1]}]->(class)
}
CALL (class, row) {
  UNWIND row[2] AS given
  MATCH (p) WHERE id(p) = given[0]
  CREATE (p)-[use:USED_BY]->(class) SET use = given[1]
}

// name: add_stays
// A MOVED is staged until a NEXT with the same `diff` publishes it.
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
CREATE (s)-[:MOVED {from: $from, to: $to, diff: $diff, subjects: row[1]}]->(s)

// name: add_moves
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[0]
MATCH (b) WHERE id(b) = row[1]
CREATE (a)-[:MOVED {from: $from, to: $to, diff: $diff, subjects: row[2], rank: row[3], adds: row[4], drops: row[5]}]->(b)

// name: steps
MATCH (:Version {graph: $graph})-[step:NEXT]->(:Version) RETURN step.diff AS diff

// name: unlink
// This and the statements down to `link` run in one transaction, which publishes a change.
MATCH (:Version {graph: $graph})-[step:NEXT]->(:Version) WHERE step.diff IS NOT NULL AND NOT step.diff IN $diffs
DELETE step

// name: retire_classes
MATCH (version:Version {graph: $graph})<-[link:CLASS_IN]-(class:Class {graph: $graph}) WHERE version.key IN $keys
DELETE link REMOVE class:Class, class.version SET class:PendingClass

// name: retire
MATCH (version:Version {graph: $graph}) WHERE NOT version.key IN $keys
REMOVE version:Version, version.name SET version:PendingVersion

// name: reveal
UNWIND $versions AS given
MATCH (version:PendingVersion {graph: $graph, key: given.key})
REMOVE version:PendingVersion SET version:Version, version += given

// name: reveal_classes
UNWIND $versions AS given
MATCH (version:Version {graph: $graph, name: given.name})
SET version.classes = given.classes
WITH version
MATCH (class:PendingClass {graph: $graph, version: version.name})
REMOVE class:PendingClass SET class:Class
CREATE (class)-[:CLASS_IN]->(version)

// name: retire_forecasts
MATCH (forecast:Forecast {graph: $graph}) WHERE NOT forecast.key IN $keys
REMOVE forecast:Forecast, forecast.name SET forecast:PendingVersion

// name: reveal_forecasts
UNWIND $forecasts AS given
MATCH (forecast:PendingVersion {graph: $graph, key: given.key})
REMOVE forecast:PendingVersion SET forecast:Forecast, forecast += given

// name: number
UNWIND range(0, size($keys) - 1) AS position
MATCH (version:Version {graph: $graph, key: $keys[position]})
SET version.position = position, version += $details[position]

// name: link
UNWIND $steps AS step
MATCH (old:Version {graph: $graph, key: step.old}), (new:Version {graph: $graph, key: step.new})
CREATE (old)-[next:NEXT]->(new) SET next = step.figures

// name: prune
MATCH (version:Version {graph: $graph}) WHERE version.key IN $keys SET version.kept = 0

// name: any_pending
MATCH (pending:PendingVersion|PendingClass {graph: $graph}) RETURN 1 AS found LIMIT 1

// name: drop_pending_counts
MATCH (pending:PendingVersion|PendingClass {graph: $graph})
MATCH (pending)<-[held:IN_VERSION|IN_FORECAST|PREDICTED_IN|USED_IN|IN_CLASS|USED_BY]-(:CharSet|Property)
WITH held LIMIT 50000
DELETE held
RETURN count(*) AS dropped

// name: drop_pending
// A node that a user has linked to data of their own is only relabelled, so that their link survives.
MATCH (node:PendingVersion|PendingClass {graph: $graph})
WITH node, node:PendingClass AS isClass, EXISTS { (node)--() } AS linked
CALL (node, isClass, linked) { WITH node WHERE linked AND NOT isClass REMOVE node:PendingVersion SET node:RemovedVersion }
CALL (node, isClass, linked) { WITH node WHERE linked AND isClass REMOVE node:PendingClass SET node:RemovedClass }
CALL (node, linked) { WITH node WHERE NOT linked DELETE node }

// name: drop_stale_moves
UNWIND $nodes AS node
MATCH (s)-[move:MOVED]->(:CharSet) WHERE id(s) = node AND move.diff IS NOT NULL AND NOT move.diff IN $diffs
DELETE move
