"""What test machines call their channels and a specimen's sizes, in English, German, French, Russian and a few more."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower case, without accents, with single spaces for punctuation and between camelCase words."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:300])
    letters = (char for char in unicodedata.normalize("NFKD", text.casefold()) if char not in _ACCENTS)
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", "".join(letters))))


_ACCENTS = {chr(code) for code in range(0x300, 0x370)}


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


TIME = _words(r"time|zeit|\btemps\b|tempo|время|時間|时间|^t$|^sec")
# Channels that are neither the load nor the axial deformation, whatever their unit.
OTHER = _words(
    r"\bdate|datum|дата|index|^(no|nr|n|id|row)$|^(data )?point",
    r"\bsample$|number|count|cycle|zykl|цикл|segment|\bstep|frame",
    r"temperat|температ|\brate\b|speed|veloc|geschw|vitesse|скорост|command|\bcmd\b|set ?point|sollwert|consigne",
    r"transvers|lateral|\bquer|поперечн|radial|diamet|width|breite|thick|\barea\b|poisson|shear|torque|\be ?xy$",
    r"plasti[cqs]|пластич|energ|arbeit|\bwork\b|modul|модул|error|offset|\bfit|\bpeak",
    r"\bmax(\b|im\w*+)(?! princ)|\bmin\b|minim|\bminor\b|\bline$|gerade$|\bdroite\b",
)
STRESS = _words(
    r"stress|spannung|contrainte|напряж|\bsig(ma)?\b|sigma|σ|tensione|sforzo|esfuerzo|tensao|応力|应力",
)
FORCE = _words(
    r"force|load|kraft|\blast\b|belastung|charge|effort|\bсила|усили|нагруз|carico|forza|fuerza|carga|forca",
    r"^[fp]$|試験力|荷重|载荷|负荷|试验力|^力",
)
STRAIN = _words(r"strain|dehnung|deforma|деформац|\beps|ε|^e( |$)|\be ?(xx|yy|zz)\b|относит|ひずみ|歪|应变")
EXTENSOMETER = _words(
    r"extensom|estens[io]m|\bexten$|\bext ?\d|\bext$|\bextenso\b|gauge|\bgage|clip|video|laser|\b(ave|dic|dms)\b",
    r"aufnehmer|fein|makro|macro|экстензо|тензо|伸び計|引伸计",
)
CROSSHEAD = _words(
    r"cross ?head|x ?head|travers[ae]|stroke|position|posizione|\bpos\b|grip|machine|maschine|actuator|piston|kolben",
    r"lvdt|\bram\b|nominell|einspann|verin|\bход\b|траверс|захват|положени|corsa|ストローク",
)
TRAVEL = _words(
    r"exten|elong|displ|\bdisp\b|travel|weg\b|verlang|langenand|verform|verschieb|allong|deplac|course|удлин|перемещ",
    r"allung|spostam|alarg|desplaz|desloc|along|^(d|δ|delta) ?l|変位|伸び|位移|变形",
)
TRUE = _words(
    r"true|wahr|vrai|rationn?el|истин|\blog\b|logarith|hencky|cauchy|\breal|\breel|\bver[ao]\b|真|^t ?(stress|strain)$"
)
TRUE_CURVE = _words(r"(true|wahre) (stress|value|curve|data|spannung|werte)|fliesskurve|vraie|истинн")
ENGINEERING = _words(r"\beng|techn|nomin|conventionn|условн")
AVERAGE = _words(r"average|\bavg\b|\bmean\b|mittel|moyen|средн")
STRAIN_CHANNEL = _words(r"(strain|dehnung|deformation) \d")  # an input for an extensometer
# "Tensile strain (Displacement)" is worked out from the crosshead.
STRAIN_FROM_TRAVEL = _words(r"(strain|dehnung|deformation).* (disp|extension|verfahrweg|deplacement)|disp.* strain")

PLASTIC_STRAIN = _words(
    r"^(?!.*(stress|spannung|contrainte|rate|work|modul|elast))"
    r".*(plasti[cqs]|пластич|塑性|umformgrad|^peeq$|^e(ps)? ?pl?$)"
)
SPECIMEN = _words(r"(specimen|sample|probe|test|versuch|eprouvette|образец)( ?(id|no|nr|name|number|label))?")
PRESTRAIN = _words(r"pre ?strain|vor ?(dehn|verform)|pre ?deform|предвар")
REVERSE_PROOF = _words(r"^sc$|revers|compress|druck|umkehr|invers|сжати|обратн")
PEAK_STRESS = _words(r"^sa$|peak|forward|reached|tension|tensile|\bzug|traction|растяж|\bmax")

# A size measured after the test, or one that is not the specimen's.
NOT_ORIGINAL = _words(
    r"final|after|fractur|break|bruch|\bnach\b|apres|ruptur|после|конечн|разрыв|reduc|neck|einschn|striction|сужени",
    r"\bunder\b|total|gesamt|overall|grip(?! sep| to grip)|shoulder|head\b|kopf",
    r"change|rate\b|band|tolera|\bat\b(?! (the )?start)|\b[sdlab] ?[uk1]$",
    r"\bpins?\b|thread|gewinde|filetage|резьб|\bhole|loch|bolzen|fillet|notch|kerb|mandrel|\bdorn|\bplug|roller",
    r"punch|platen|\bjaw|clamp|collet|fixture|adapter|piston|shank|\bends?\b|головк",
)
INNER = _words(r"inner|inside|internal|\bbore\b|innen|interieur|intern[oa]|внутрен|内径|^i ?d$|^d ?i$")
OUTER = _words(r"outer|outside|external|aussen|exterieur|e[sx]tern[oa]|наружн|внешн|外径|^o ?d$|^d ?a$")
WALL = _words(r"wall|wand|стенк|paroi|parete|pared|肉厚|壁厚")
NOMINAL = _words(r"nominal|\bnenn|\bsoll|номинал")
STATISTIC = _words(
    r"^(mean|average|median|min|max|range|std|s ?d$|standard ?(dev|abw)|coeff|mittel|moyenne|ecart|средн|[xsvν]$)"
)
PRODUCT = _words(r"product|material|erzeugnis|werkstoff|produit|stock")  # that the specimen was cut from
TUBULAR = _words(r"\btub[eou]|\bpipe|hollow|rohr|труб")
SHAPE = _words(r"shape|geometr|form|type|\btyp|probentyp|форма|тип")
ROUND = _words(r"round|rund|circular|circulaire|cylind|\brod\b|\bronde?\b|кругл|цилиндр")
FLAT = _words(r"flat|flach(?!e)|rectang|rechteck|\bplate?\b|плоск|прямоуг")
SIZES = {
    "area": _words(
        r"\barea\b|cross ?section|querschnitt|flache|^section\b|\baire\b|площад|sezione|^csa$|^[sf] ?[0o]$|^a ?0$"
    ),
    "diameter": _words(r"diamet|durchmesser|диаметр|\bdia\b|^d ?[0o]?$|^ø$|直径|外径|^o ?d$|^d ?a$"),
    "width": _words(r"width|breite|largeur|ширин|larghezza|ancho|^b ?[0o]$|幅|宽"),
    "thickness": _words(r"thick|dicke|epaisseur|толщин|spessore|espesor|^a ?[0o]$|厚"),
    "extensometer_length": _words(
        r"extensom.* (length|base|gauge|gage)|length.* extensom|geratemess|^l ?e$|\bбаза",
        r"(strain \d|axial strain|video).* gau?ge len",
    ),
    "parallel_length": _words(
        r"parallel|versuchslange|calibree|longueur utile|рабоч.* длин|длин.* рабоч|^l ?c$",
        r"strain (displacement|extension) gau?ge len",
    ),
    "standard_length": _words(r"len.* standard travel|lange standardweg"),  # of whichever sensor that channel reads
    "grip_length": _words(r"grip sep|einspannlange|^gl g$"),
    "gauge_length": _words(
        r"gau?ge ?len|mess? ?lange|longueur (initiale|de mesure|de base|entre)|base de mesure",
        r"longueur de jauge|расчетн.* длин",
        r"начальн.* длин|длин.* (расчетн|начальн)|(initial|original) length|tratto utile|^l ?[0o]$|^gl$|標点|标距",
    ),
    "gauge": _words(r"^gau?ge$"),
    "length": _words(
        r"(^|specimen |sample |properties |dimension )length$|^(proben)?lange$|^longueur$|^длина( образца)?$"
    ),
}
