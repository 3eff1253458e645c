"""The programs whose exports are known. A new one is an entry of `PRODUCERS`.

A name is matched in any letter case, and a space in a pattern stands for any punctuation, as R rewrites it.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mcda.data.infer.signs.name_kinds import FILE_ENDING


@dataclass(frozen=True)
class Producer:
    """Its table has every column of ``marks``. The first of ``names`` that is there names the features.

    ``quantities`` are patterns for the samples' columns, the usual one first; their group is the sample's name.
    Without any, the samples are the numeric columns that are no ``facts``. A feature is left out if it has "+" in
    a column of ``flags``, or its name matches ``junk``. ``lineage`` parts the ranks of taxa that are listed at
    every rank. A long table has ``long``: its columns of samples, features and values. A table with a row for each
    sample has ``samples``, the column that names them.
    """

    name: str
    marks: Sequence[str]
    names: Sequence[str] = ()
    quantities: Mapping[str, str] = field(default_factory=dict)
    facts: str = ""
    flags: Sequence[str] = ()
    junk: str = ""
    junk_is: str = "decoys, contaminants or doubtful identifications"
    lineage: str = ""
    tallies_follow: str = ""  # a column after which a few count the samples of each class
    long: Sequence[str] = ()
    samples: str = ""

    @property
    def way(self) -> str:
        return "rows" if self.long or self.samples else "columns"


_RUN = rf"(?:.*[/\\])?(.+?)(?:{FILE_ENDING})?"
PRODUCERS = (
    Producer(
        "MaxQuant",
        ["(majority )?protein ids|leading razor protein", "(lfq |reporter )?intensity .+"],
        ["protein ids", "sequence"],
        {
            "LFQ intensity": "lfq intensity (.+)",
            "Reporter intensity corrected": r"reporter intensity corrected (\d+ .+|\d+)",
            "Intensity": "intensity (.+)",
            "iBAQ": "ibaq (?!peptides)(.+)",
        },
        flags=["reverse", "decoy", "(potential )?contaminant", "only identified by site"],
        junk="(REV|CON)__.*",
    ),
    Producer(
        "FragPipe",
        ["protein id", "entry name", ".+ (intensity|spectral count)"],
        ["modified sequence", "peptide sequence", "protein id"],
        {
            "MaxLFQ Intensity": "(.+?) maxlfq intensity",
            "Intensity": "(?!.* (?:maxlfq|unique|total) )(.+?)(?: razor)? intensity",
            "Spectral Count": "(?!combined|summari[sz]ed|.* (?:unique|total) )(.+?)(?: razor)? spectral count",
        },
        junk=r"(rev_|contam_).*",
    ),
    Producer(
        "FragPipe (TMT-Integrator)",
        ["index", "referenceintensity"],
        ["index"],
        facts="numberpsm|maxpepprob|referenceintensity|start|end",
    ),
    Producer("DIA-NN (main report)", ["run", "precursor id", "pg maxlfq"], long=["run", "protein group", "pg maxlfq"]),
    Producer(
        "DIA-NN",
        ["protein group", "first protein description|protein names"],
        ["precursor id", "protein group"],
        {"quantity": rf"(?!n (?:proteotypic )?sequences|proteotypic|precursor charge){_RUN}"},
    ),
    Producer(
        "Spectronaut (long report)",
        ["r filename", "pg quantity"],
        long=["r filename", "pg protein(groups|accessions)", "pg quantity"],
    ),
    Producer(
        "Spectronaut",
        [".+ (pg|eg|pep) (total|ms[12])?quantity.*"],
        ["eg precursorid", "pep strippedsequence", "pg proteingroups", "pg proteinaccessions"],
        {
            title: rf"(?:X?\W\d+\W+)?(.+?)(?:{FILE_ENDING})? {title.replace('.', ' ')}(?: settings\W*)?"
            for title in ("PG.Quantity", "PG.MS2Quantity", "PG.MS1Quantity", "EG.TotalQuantity", "PEP.Quantity")
        },
    ),
    Producer(
        "MZmine",
        ["row m z"],
        ["row id", "row m z"],
        {f"Peak {what}": f"{_RUN} peak {what}" for what in ("area", "height")},
    ),
    Producer(
        "MZmine",
        ["mz", "datafile .+ (area|height)"],
        ["id"],
        {what: f"datafile {_RUN} {what}" for what in ("area", "height")},
    ),
    Producer(
        "XCMS",
        ["mzmin", "mzmax", "rtmin", "rtmax"],
        ["name", "featureidx", ""],
        facts="(mz|rt)(med|min|max)?|npeaks|fold|log2fold|tstat|pvalue|qvalue|anova|ms level|"
        "pcgroup|featureidx|maxint|(mean|sd)[12]",
        tallies_follow="npeaks",
    ),
    Producer(
        "featureCounts",
        ["geneid", "chr", "start", "end", "strand", "length"],
        ["geneid"],
        facts="chr|start|end|strand|length",
    ),
    Producer(
        "DESeq2", ["basemean", "log2foldchange"], facts="basemean[ab]?|log2foldchange|lfcse|stat|pvalue|padj|svalue"
    ),
    Producer("salmon", ["gene id", "gene name|tx"], ["tx", "gene id"]),
    Producer(
        "salmon, for one sample",
        ["name", "effectivelength", "tpm", "numreads"],
        facts="(effective)?length|tpm|numreads",
    ),
    Producer("QIIME or BIOM", [" ?(otu|feature) id"], [" ?(otu|feature) id"], facts="confidence"),
    Producer(
        "MetaPhlAn, for one sample", [" ?clade name", "relative abundance"], facts="ncbi tax id|relative abundance"
    ),
    Producer("MetaPhlAn", [" ?clade name"], [" ?clade name"], facts="ncbi tax id|clade taxid", lineage="|"),
    Producer(
        "HUMAnN",
        [" ?(pathway|gene family)", ".+ (abundance|coverage)( rpks| cpm| relab)?"],
        quantities={"abundance": "(.+?) (?:abundance|coverage)(?: rpks| cpm| relab)?"},
        junk=r"UNMAPPED|UNINTEGRATED|UNGROUPED|.+\|.+",
        junk_is="unassigned reads, or one species' share of a total",
    ),
    Producer(
        "mothur",
        ["label", "group", "num(otus|asvs|phylos)"],
        facts="label|group|num(otus|asvs|phylos)",
        samples="group",
    ),
    Producer("PLINK", ["fid", "iid", "pat", "mat", "phenotype"], facts="[fi]id|[pm]at|sex|phenotype", samples="iid"),
)


def matching(pattern: str, name: str) -> re.Match[str] | None:
    return re.fullmatch(pattern.replace(" ?", r"[\W_]*").replace(" ", r"[\W_]+"), name, re.IGNORECASE)


def column_like(pattern: str, header: Sequence[str]) -> int | None:
    return next((column for column, name in enumerate(header) if matching(pattern, name)), None)


def producer_of(header: Sequence[str]) -> Producer | None:
    some = [*header[:150], *header[150:][:: 1 + len(header) // 300]]
    return next((each for each in PRODUCERS if all(column_like(mark, some) is not None for mark in each.marks)), None)
