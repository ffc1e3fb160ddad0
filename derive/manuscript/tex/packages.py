"""The commands of common packages, in terms of the few that the reader knows. An author's own come first."""

# Each of these commands stands for the text before it.
_SYNONYMS = {
    r"\frac": r"\tfrac \dfrac \cfrac \nicefrac \sfrac \flatfrac",
    r"\binom": r"\tbinom \dbinom",
    r"\mathbf": r"\bm \boldsymbol \pmb \symbf \mathbfit \vb \vectorbold \Bold",
    r"\mathrm": r"\mathup \symup",
    r"\text": r"\textrm \textnormal \mbox \hbox \textit \textbf \textsf \texttt \textup \textsc \emph",
    r"\mathbb": r"\Bbb \mathds \mathbbm",
    r"\vec": r"\va \overrightarrow",
    r"\hat": r"\widehat",
    r"\tilde": r"\widetilde",
    r"\bar": r"\overline",
    r"\le": r"\leq \leqslant \leqq",
    r"\ge": r"\geq \geqslant \geqq",
    r"\ne": r"\neq",
    "<": r"\lt",
    ">": r"\gt",
    "*": r"\ast",
    ":": r"\colon",
    "|": r"\vert",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\|": r"\Vert",
    r"\coloneqq": r"\coloneq \triangleq \defeq",
    r"\to": r"\rightarrow \longrightarrow",
    r"\implies": r"\Rightarrow \Longrightarrow \therefore \iff \Leftrightarrow \Longleftrightarrow",
    r"\dots": r"\ldots \cdots \dotsc \dotsb \dotsm \dotso \hdots",
    r"\cdot": r"\vdot \cdotp",
    r"\times": r"\cross",
    r"\mathrm{d}": r"\differential",
    r"\int\int": r"\iint",
    r"\int\int\int": r"\iiint",
    r"\operatorname{tr}": r"\tr \Tr",
    r"\operatorname{Re}": r"\Re",
    r"\operatorname{Im}": r"\Im",
    r"\,": r"\: \; \> \thinspace \medspace \thickspace \enspace \enskip \space",
    r"\quad": r"\qquad \hfill",
    r"\quad,\quad": r"\qc \qcomma",
    r"\\": r"\cr \newline",
    "": r"\! \negthinspace \negmedspace \displaystyle \textstyle \scriptstyle \scriptscriptstyle \limits \nolimits"
    r" \nonumber \notag \qed \qedhere \relax \protect \allowbreak \nobreak \mathstrut \strut \ignorespaces \unskip"
    r" \xspace \small \footnotesize \scriptsize \large \Large \normalsize \ensuremath \mathop \mathrel \mathbin"
    r" \mathord \mathopen \mathclose \mathinner \mathnormal \long \global \noindent \/",
}
_SIZES = [size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")]
_SIZE_MEANINGS = {"l": r"\left", "r": r"\right"}
_QUICK_WORDS = "and or if then else otherwise unless given using assume since let for all even odd integer as in"

_DEFINITIONS = r"""
\def\phantom#1{} \def\hphantom#1{} \def\vphantom#1{} \def\index#1{} \def\footnote#1{} \def\marginpar#1{}
\newcommand\color[2][]{} \newcommand\textcolor[3][]{{#3}} \newcommand\colorbox[3][]{{#3}} \newcommand\smash[2][]{{#2}}
\newcommand\displaybreak[1][]{} \newcommand\pagebreak[1][]{} \newcommand\tcboxmath[2][]{\boxed{#2}}
\def\fbox#1{\boxed{#1}} \def\Aboxed#1{#1} \def\lefteqn#1{#1} \def\shoveleft#1{#1} \def\shoveright#1{#1}
\def\mathclap#1{#1} \def\mathllap#1{#1} \def\mathrlap#1{#1} \newcommand\MoveEqLeft[1][]{}
\def\cancel#1{{#1}} \def\bcancel#1{{#1}} \def\xcancel#1{{#1}} \def\cancelto#1#2{{#2}}
\def\stackrel{\overset} \def\shortintertext{\intertext} \def\vu#1{\hat{\mathbf{#1}}}
\def\order#1{O(#1)} \def\expval#1{\langle#1\rangle} \def\qq#1{\quad\text{#1}\quad} \def\qqtext{\qq}
\def\pqty#1{(#1)} \def\bqty#1{[#1]} \def\Bqty#1{\{#1\}} \def\vqty#1{\left|#1\right|}
\def\derivative{\dv} \def\partialderivative{\pdv} \def\pderivative{\pdv} \def\quantity{\qty} \def\odv{\dv}
\def\absolutevalue{\abs} \def\evaluated{\eval}
\DeclarePairedDelimiter\abs{|}{|} \DeclarePairedDelimiter\norm{\|}{\|}
"""

STANDARD = "".join(
    [
        *(rf"\def{name}{{{meaning}}}" for meaning, names in _SYNONYMS.items() for name in names.split()),
        *(rf"\def\{size}{{{_SIZE_MEANINGS.get(size[-1], chr(92) + 'middle')}}}" for size in _SIZES),
        *(rf"\def\q{word}{{\qq{{{word}}}}}" for word in _QUICK_WORDS.split()),
        _DEFINITIONS,
    ]
)

# What a package changes in a command that means something else without it.
ON_LOADING = {"physics": r"\def\div{\nabla\cdot}"}

# Characters that stand for commands. Greek letters are added from the typed grammar's list.
CHARACTERS = {
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("·⋅", r"\cdot"),
    **dict(zip("×÷±∓≤≥≠≈≡∞", r"\times \div \pm \mp \le \ge \ne \approx \equiv \infty".split(), strict=True)),
    **dict(zip("π∂∫∑∏→⇒∈Γ", r"\pi \partial \int \sum \prod \to \implies \in \Gamma".split(), strict=True)),
    **dict.fromkeys("′’", "'"),
    **{"²": "^2", "³": "^3", "~": r"\,", "\\ ": r"\,", "ε": r"\varepsilon", "φ": r"\varphi", "ϕ": r"\phi"},
}
