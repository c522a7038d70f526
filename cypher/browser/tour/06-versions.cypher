// The versions
// Each version, and what became of the subjects on the way to it. Any of these names can take the place of the
// latest in the other slides.
// needs: version
MATCH (version:Version {graph: $graph})
OPTIONAL MATCH (:Version)-[step:NEXT]->(version)
RETURN version.name AS name, version.subjects AS subjects, version.sets AS sets,
       step.created AS created, step.moved AS moved, step.deleted AS deleted
ORDER BY version.position
