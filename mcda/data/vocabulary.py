"""What the name of a column, a variable, a file or a folder says about it."""

import re

# Surest first.
LABEL_NAMES = (
    *("label", "labels", "class", "classes", "target", "tags", "species", "category", "diagnosis", "gnd"),
    *("y", "outcome", "cultivar", "variety", "quality", "type", "group", "condition", "phenotype", "digit"),
    *("targets", "lbl", "cls"),
)
_ID_ENDINGS = {"id", "ids", "uid", "uuid", "idx", "rowid", "rowname", "rownames"}
_WEAK_ID_ENDINGS = {
    *("#", "no", "nr", "num", "number", "code", "key", "barcode", "accession", "mrn", "seqn"),
    *("participant", "specimen", "animal", "mouse", "individual", "run"),
}
_ID_NAME = re.compile(
    r"(index|no|nr|num|number|#|row|rows|obs|sample|patient|subject|case|record|name|file|filename|image|path)"
    r"|(row|sample|serial|patient|subject|case|record|obs|s|sl|sr|id|sample code) ?(no|nr|num|number|index|name)"
    r"|(sample|patient|subject|case|record|user|image)id|unnamed \d+|index level \d+|level 0|id .*"
)
_SIDES = "train|training|test|testing|val|valid|validation|dev|eval|evaluation|holdout"
_SPLIT = re.compile(rf"(?:.*[_ .-])?({_SIDES})(?:[_ -]?(?:set|data|images?|imgs?|files|\d))?")


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def label_rank(name: str) -> int | None:
    """How surely a name means the label: 0 is surest, None is not at all."""
    parts = words(name)
    if len(parts) == 1 and parts[0] in LABEL_NAMES:
        return LABEL_NAMES.index(parts[0])
    if len(parts) == 2 and parts[1] != "y" and (parts[1] in LABEL_NAMES or parts[0] in ("class", "label")):
        return None if parts[1].isdecimal() else len(LABEL_NAMES)
    return None


def has_id_name(name: str) -> bool:
    parts = words(name)
    return bool(parts) and (parts[-1] in _ID_ENDINGS or bool(_ID_NAME.fullmatch(" ".join(parts))))


def may_name_ids(name: str) -> bool:
    """Names that mean an id if no value repeats: "ring number" is one, and "copy number" is not."""
    parts = words(name)
    return bool(parts) and parts[-1] in _WEAK_ID_ENDINGS


def mentions_time(name: str) -> bool:
    return bool(re.search("dat|time|year", name, re.IGNORECASE))


def side_of(name: str) -> str | None:
    """Whether "train" or "test", for a name such as ``seg_train`` or ``Validation set``."""
    match = _SPLIT.fullmatch(name.lower())
    return match and ("train" if match[1].startswith("train") else "test")


_OUTCOMES = {
    *("survived", "survival", "died", "dead", "death", "churn", "churned", "exited", "attrition", "default", "fraud"),
    *("spam", "disease", "cancer", "malignant", "stroke", "response", "responder", "result", "status", "treatment"),
    *("genotype", "subtype", "celltype", "cluster", "leiden", "louvain", "sentiment", "genre", "activity", "income"),
}
_COVARIATES = {
    *("sex", "gender", "race", "ethnicity", "smoker", "married", "age", "country", "city", "state", "region", "port"),
    *("embarked", "month", "day", "weekday", "year", "split", "fold", "set", "subset", "replicate", "rep", "strand"),
    *("chr", "chromosome", "source", "site", "lab", "centre", "center"),
}
_SCALES = {
    *("dose", "dosage", "concentration", "conc", "stage", "grade", "age", "severity", "quality", "score", "rating"),
    *("time", "timepoint", "hour", "hours", "day", "days", "week", "weeks", "temperature", "level"),
}
_BATCHES = {"batch", "plate", "lane", "flowcell", "scanner", "instrument", "lot", "run", "chip"}
_GROUPS = {
    *("patient", "pat", "subject", "subj", "participant", "donor", "person", "individual", "animal", "mouse", "rat"),
    *("speaker", "writer", "user", "video", "session", "litter", "cage", "household", "slide", "lesion", "pid"),
}
_NUMBERING = {"id", "ids", "no", "nr", "num", "number", "code", "name", "idx", "#"}
_FEATURE_HEADINGS = re.compile(
    r"(ensembl )?(gene|transcript|probe|probe ?set|protein|peptide|metabolite|compound|otu|asv|taxon|feature)s?"
    r" ?(id|ids|name|symbol)?|id ref|clade name"
)
_FEATURE_FACTS = re.compile(
    r"chr|chrom|chromosome|start|end|strand|pos|position|(gene |effective |transcript |sequence )?length|"
    r"entrez ?(gene)? ?(id)?"
    r"|(row |average |calc |observed )?(m z|mz|mass|rt|ri|retention (time|index))( min| s| sec| da)?|charge|adduct|"
    r"formula"
    r"|(mol|molecular) weight( k da)?|mw( k da)?|coverage|(unique |razor )?peptides|gc( content)?|(ncbi )?tax ?id|"
    r"taxonomy"
    r"|(adj |adjusted )?[pq] ?val(ue)?|padj|fdr|log ?2? ?(fc|fold ?change)|fold change|base mean|ave expr|log cpm"
    r"|(gene |protein )?(description|biotype|symbol)|annotation|pathway|total|sum|mean|average|median|sd"
)
_AXIS = re.compile(r"(?i)wave ?(length|number)|raman|shift|\bppm\b|\bnm\b|cm.{0,2}1|m/z|2.?theta|energy|frequency")


def names_an_outcome(name: str) -> bool:
    parts = words(name)
    return bool(parts) and (bool(_OUTCOMES & {parts[0], parts[-1]}) or (parts[0] in ("is", "has") and len(parts) > 1))


def names_a_scale(name: str) -> bool:
    """Whether numbers under this name are amounts, and do not merely name classes."""
    return bool(_SCALES & set(words(name)))


def names_a_covariate(name: str) -> bool:
    """What is recorded about samples far more often than it is their class."""
    return bool(_COVARIATES & set(words(name))) or names_a_batch(name) or names_a_group(name)


def _subject_of(name: str) -> str:
    """ "plate" for plate, plate_id, PlateID and plateid; and "batch" for any name that ends in it."""
    parts = [word for word in words(name) if word not in _NUMBERING]
    if parts[-1:] == ["batch"] or len(parts) == 1:
        return parts[-1] if parts[-1] == "pid" else parts[-1].removesuffix("id")
    return ""


def names_a_batch(name: str) -> bool:
    return _subject_of(name) in _BATCHES


def names_a_check(name: str) -> bool:
    """An instrument's own verdict on a sample."""
    return bool({"qc", "warning", "warnings"} & set(words(name)))


def names_a_group(name: str) -> bool:
    return _subject_of(name) in _GROUPS


def heads_features(name: str) -> bool:
    """Whether a table with this corner cell lists genes, taxa or the like down its side."""
    return bool(_FEATURE_HEADINGS.fullmatch(" ".join(words(name.removeprefix("#")))))


def describes_features(name: str) -> bool:
    return bool(_FEATURE_FACTS.fullmatch(" ".join(words(name))))


def names_a_peaks_place(name: str) -> bool:
    return bool(re.search(r"(?i)(^|[ _.:])(rt|retention time|m/z)($|[ _.:])", name))


def names_an_axis(name: str) -> bool:
    """Of a spectrum."""
    return bool(_AXIS.search(name))
