"""The class partitions of VoID."""

import rdflib
from rdflib import RDFS, VOID
from support import ROOT

FILMS = ROOT / "examples" / "films" / "2024-08-01.ttl"
SCHEMA = rdflib.Namespace("https://schema.org/")


def void(kg, **options):
    graph = rdflib.Graph().parse(data=kg.export(format="void", **options), format="turtle")
    partitions = {
        graph.value(partition, VOID["class"]): (
            int(graph.value(partition, VOID.entities)),
            {
                graph.value(part, VOID.property): int(graph.value(part, VOID.distinctSubjects))
                for part in graph.objects(partition, VOID.propertyPartition)
            },
        )
        for partition in graph.objects(None, VOID.classPartition)
    }
    return list(map(int, graph.objects(None, VOID.classes))), partitions, " ".join(graph.objects(None, RDFS.comment))


def test_class_partitions_say_what_is_left_out(kg):
    kg.load(FILMS, profile=False)
    assert void(kg) == ([], {}, "")

    kg.load(FILMS)
    classes, partitions, remarks = void(kg)
    assert (classes, remarks) == ([2], "")
    assert partitions[SCHEMA.Organization] == (8, {rdflib.RDF.type: 8, SCHEMA.name: 8, SCHEMA.url: 8})

    classes, partitions, remarks = void(kg, limit=1)
    assert (classes, list(partitions)) == ([2], [SCHEMA.Movie]) and "1 of 2 classes" in remarks

    _, partitions, remarks = void(kg, min_support=40)
    assert sorted(partitions[SCHEMA.Movie][1].values()) == [67, 97, 106, 106]
    assert "1 of 2 classes" in remarks and "3 property partitions with under 40 subjects" in remarks
