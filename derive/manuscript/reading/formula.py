"""One side of a relation as a syntax tree, by recursive descent over its boxes.

    sum     = [sign] term {sign term}
    term    = factor {["·" | "×" | "/"] factor}
    factor  = (number | name [arguments] | fence | fraction | root | function argument | calculus) [power] ["!"]

Where readers disagree, as on a/bc, 2½ and sin π/2, the side is unread.
"""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from derive.manuscript import limits
from derive.manuscript.reading import calculus
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.boxes import BRACKETS, EVALUATED, Box, Boxes, Cursor, every, opaque, spelled, split
from derive.manuscript.reading.conditions import cases
from derive.manuscript.reading.markup import NULL
from derive.manuscript.reading.usage import Scope, is_named
from derive.manuscript.tex.tokens import Unread, joined
from derive.manuscript.trees import INFINITY, PRIME, SLOT, call, names, number, product, quotient, total
from numerics.grammar import names as typed
from numerics.grammar.tree import Constant, Derivative, Generic, Node, Number, Variable

SIGNS = {"+": "", "-": "negate", r"\pm": "pm", r"\mp": "mp"}
_TIMES = (r"\cdot", r"\times")
_OVER = ("/", r"\div")
_FENCES = {"|": "abs", r"\lfloor": "floor", r"\lceil": "ceiling"}
_ORDERS = ("O", r"\mathcal{O}", r"\mathrm{O}")
_INVERSE = (Box("-"), Box("1"))
_INDICES = re.compile(
    r"(\\mu|\\nu|\\alpha|\\beta|\\rho|\\sigma){2,}|ij|jk|ik|ijk|\((\w|[+-]|\\[a-z]+)([+-]\d)?\)|\([^(),]+,[^()]+\)"
)


class Reader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._depth = 0

    def sum(self, row: Boxes) -> Node:
        cursor = Cursor(row)
        parts: list[Any] = []
        while cursor or not parts:
            sign = SIGNS[cursor.take_bare().head] if cursor.next.head in SIGNS else ""
            term = self._signed(cursor)
            parts.append(call(sign, term) if sign else term)
            if cursor and cursor.next.head not in SIGNS:
                raise Unread(cursor.next.head)
        return calculus.unescaped(total(parts))

    def _signed(self, cursor: Cursor) -> Node:
        if cursor.next.head == "-":
            cursor.take_bare()
            return call("negate", self.term(cursor))
        return self.term(cursor)

    def term(self, cursor: Cursor, stops_at_derivative: bool = False) -> Node:
        parts = [self.factor(cursor)]
        while cursor and cursor.next.head not in SIGNS:
            head = cursor.next.head
            if stops_at_derivative and calculus.starts_derivative(cursor.next):
                break
            if head == EVALUATED:
                parts = [calculus.evaluated(self, product(parts), cursor.take())]
            elif head in _OVER:
                cursor.take_bare()
                parts.append(call("invert", self.factor(cursor)))
                if cursor and cursor.next.head not in (*SIGNS, *_TIMES, *_OVER, EVALUATED) and not cursor.next.spaced:
                    raise Unread("/", "is followed by a product, which may or may not be all below it")
            elif head in _TIMES or (head == "*" and (cursor.last.is_number or cursor.ahead(1).is_number)):
                cursor.take_bare()
                is_negative = cursor.next.head == "-" and cursor.take_bare()
                parts.append(call("negate", self.factor(cursor)) if is_negative else self.factor(cursor))
            else:
                self._refuse_beside_number(cursor.last, cursor.next)
                parts.append(self.factor(cursor))
        for part in parts[:-1]:
            if isinstance(part, Variable) and part.name in self.scope.operators:
                raise Unread(part.name, "is called an operator in the text, so it may not be a factor")
        if sum(map(self._is_array, parts)) > 1:
            raise Unread("a product of vectors or matrices", "is not read")
        return product(parts)

    def _is_array(self, node: Node) -> bool:
        return any(words.is_vector(name) or (self.scope.has_matrices and name[0].isupper()) for name in names(node))

    def _refuse_beside_number(self, last: Box, box: Box) -> None:
        if last.is_number and words.is_unit(box.head):
            raise Unread(box.head, "is a unit, and units are not read")
        if last.is_number and last.is_bare:
            is_simple = box.head == r"\frac" and all(len(part) == 1 and part[0].is_number for part in box.parts)
            if is_simple or box.is_number or (box.head in (r"\bar", r"\dot") and box.parts[0][0].is_number):
                raise Unread(spelled([last, box]), "may be one number or a product")

    def factor(self, cursor: Cursor) -> Node:
        if not cursor:
            raise Unread(cursor.last.head.strip() or "a formula", "lacks an operand" if cursor.row else "is empty")
        self._depth += 1
        try:
            if self._depth > limits.NESTING:
                raise Unread("the formula", f"is nested past the limit of {limits.NESTING} levels")
            node = calculus.read(self, cursor) or self._operand(cursor)
        finally:
            self._depth -= 1
        if cursor.next.head == "!":
            node = self.powered(call("factorial", node), cursor.take())
            if cursor.next.head == "!":
                raise Unread("!!", "is not read")
        return node

    def powered(self, node: Node, box: Box) -> Node:
        if box.sub is not None:
            raise Unread(spelled([box]), "has a subscript that is not understood")
        if box.primes:
            node = Derivative(node, PRIME, box.primes)
        if box.sup is None:
            return node
        if self._is_array(node) and words.is_vector(min(names(node), key=lambda name: not words.is_vector(name))):
            raise Unread(spelled([box]), "is a power of a vector or a matrix, which is not read")
        return call("power", node, self.sum(box.sup))

    def _operand(self, cursor: Cursor) -> Node:
        box = cursor.take()
        head = box.head
        if box.is_number:
            return self.powered(Number(Fraction(head), head), box)
        if head in words.ELEMENTARY or head in words.EXTREMES:
            return self._function(box, cursor)
        if is_named(box):
            return self._named(box, cursor)
        if head in (*BRACKETS, NULL):
            return self._bracketed(box)
        if head == r"\langle":
            name = spelled([replace(box, parts=((Box(SLOT),),), sup=None)])
            return self.powered(self._operated(name, box.parts[0], box), replace(box, sub=None, primes=0))
        if head == r"\|" or (head == "|" and any(words.is_vector(part.head) for part in every(box.parts[0]))):
            return self.powered(Variable(opaque([replace(box, sup=None)])), replace(box, sub=None, primes=0))
        if head == r"\infty":
            return self.powered(INFINITY, box)
        if head == r"\begin{cases}":
            return self.powered(cases(self.sum, box.parts[0]), box)
        if head not in (r"\frac", r"\sqrt", r"\binom", *_FENCES):
            raise Unread(head, words.why_unread(head))
        first, *rest = map(self.sum, box.parts)
        if head == r"\frac":
            if any(map(words.is_vector, names(rest[0]))):
                raise Unread(spelled(box.parts[1]), "is a vector or a matrix below a fraction")
            node = quotient(first, rest[0])
        elif head == r"\sqrt" and rest:
            node = call("cbrt", first) if rest[0] == number(3) else call("power", first, quotient(number(1), rest[0]))
        else:
            node = call({r"\sqrt": "sqrt", r"\binom": "binomial", **_FENCES}[head], first, *rest)
        return self.powered(node, box)

    def _bracketed(self, box: Box) -> Node:
        inside = box.parts[0]
        if box.sub is not None:
            if box.sup is None and calculus.is_held_fixed(box):
                return Variable(opaque([box]))
            return calculus.evaluated(self, self.sum(inside), box)
        if box.head == "[" and len(inside) == 1 and is_named(inside[0]) and inside[0].sup is None:
            return self.powered(Variable(opaque([replace(box, sup=None, primes=0)])), box)  # a jump or a concentration
        if box.sup is not None and spelled(box.sup) in ("T", r"\mathrm{T}"):
            raise Unread("^T", "may be a transpose, which is not read")
        return self.powered(self.sum(inside), box)

    def _function(self, box: Box, cursor: Cursor) -> Node:
        head = words.ELEMENTARY.get(box.head) or words.EXTREMES[box.head]
        base = [self.sum(box.sub)] if head == "log" and box.sub else []
        box = replace(box, sub=None) if base else box
        if box.sup == _INVERSE and head in (*typed.TRIGONOMETRIC, *typed.HYPERBOLIC):
            head, box = "a" + head, replace(box, sup=None)
        if box.primes or box.sub or (box.sup and box.sup[0].head in ("-", "(")):
            raise Unread(spelled([box]))
        if cursor.next.head not in BRACKETS:
            if box.head in words.EXTREMES:
                raise Unread(box.head, "has no list in brackets")
            return self.powered(call(head, self._run(box, cursor), *base), box)
        bracket = cursor.take()
        if bracket.sup is not None and head in ("log", "ln"):
            raise Unread(box.head, "has a power after its bracket, which may be of the argument or of the logarithm")
        rows = split(bracket.parts[0], ",") if box.head in words.EXTREMES else [bracket.parts[0]]
        if len(rows) == 1 and box.head in words.EXTREMES:
            raise Unread(box.head, "has no list in brackets")
        return self.powered(self.powered(call(head, *map(self.sum, rows), *base), box), bracket)

    def _run(self, function: Box, cursor: Cursor) -> Node:
        """An argument without brackets: sin 2x cos y is sin(2x) cos(y)."""
        parts = [self.factor(cursor)]
        while not cursor.next.spaced and cursor.last.head != "|" and not calculus.starts(cursor):
            box = cursor.next
            if box.head in _OVER:
                if cursor.ahead(1).head in words.ELEMENTARY:
                    break
                raise Unread(function.head, "has no brackets, and its argument may or may not end at /")
            has_function = any(part.head in words.ELEMENTARY for part in every([box]))
            if has_function or (box.head in ("e", r"\mathrm{e}") and box.sup):
                break
            if box.head in BRACKETS or (box.head == r"\frac" and not isinstance(parts[-1], Number | Constant)):
                raise Unread(function.head, "has no brackets, and where its argument ends is not clear")
            if not (is_named(box) or box.head in (r"\sqrt", r"\frac")):
                break
            parts.append(self.factor(cursor))
        return product(parts)

    def name(self, box: Box, cursor: Cursor) -> tuple[str, Box]:
        """The name that starts with this box, and its last box with only a power left on it."""
        prefix = ""
        is_increment = box.head in words.INCREMENTS and box.head not in self.scope.section.prefixes
        if is_increment and box.is_bare and is_named(cursor.next) and not cursor.next.spaced:
            prefix, box = box.head, cursor.take()
        sup = box.sup or ()
        said = spelled(sup)
        is_label = (
            bool(sup)
            and box.head not in ("e", r"\mathrm{e}")
            and (
                all(part.head in (*words.LABELS, ",") or words.is_word(part.head) for part in sup)
                or bool(_INDICES.fullmatch(said))
                or (said in ("T", r"\mathrm{T}", r"\mathsf{T}") and (box.head.isupper() or words.is_vector(box.head)))
            )
        )
        name = joined([prefix, opaque([box if is_label else replace(box, sup=None)])])
        return name, Box(box.head, sup=None if is_label else box.sup)

    def _named(self, first: Box, cursor: Cursor) -> Node:
        name, rest = self.name(first, cursor)
        box, bracket = cursor.last, cursor.next
        may_differentiate = name not in self.scope.section.prefixes and (bracket.head in BRACKETS or rest.sup)
        if name == r"\mathrm{d}" or (name == "d" and may_differentiate):
            raise Unread(name, "may be a differential, which is not understood here")
        if name == "o" and bracket.head == "(":
            raise Unread("o(", "is not read: only O(·) is")
        if bracket.head == "(" and not bracket.spaced and rest.sup is None:
            special = {r"\Gamma": "gamma", r"\zeta": "zeta", **words.PARTS, **dict.fromkeys(_ORDERS, "O")}.get(name)
            if name == r"\zeta" and not bracket.parts[0][0].is_number:
                special = None
            if special and (special == "O" or name not in self.scope.statement.bare):
                return self.powered(call(special, self.sum(cursor.take().parts[0])), bracket)
        if bracket.head in BRACKETS and self.scope.is_applied(box, bracket):
            if rest.sup == _INVERSE:
                name, rest = name + "^{-1}", Box(rest.head)
            applied = self._operated(name, cursor.take().parts[0], bracket)
            return self.powered(self.powered(applied, rest), bracket)
        may_act = is_named(bracket) and not words.is_word(bracket.head)  # Re Pr is a product of two numbers
        if box.head in words.OPAQUE or (name in (r"\mathrm{tr}", *words.PARTS) and may_act):
            raise Unread(box.head, "has no brackets around its argument")
        if box is first and box.sub and self.scope.is_element(box):
            family = replace(box, sub=(Box(SLOT),), sup=None if rest.sup else box.sup)
            return self.powered(Generic(spelled([family]), (self.sum(box.sub),)), rest)
        is_euler = name == r"\mathrm{e}" or (name == "e" and rest.sup and not re.fullmatch(r"\d", spelled(rest.sup)))
        constant = "e" if is_euler else {r"\pi": "pi", r"\mathrm{i}": "I"}.get(name)
        return self.powered(Constant(constant) if constant else Variable(name), rest)

    def _operated(self, name: str, inside: Boxes, bracket: Box) -> Node:
        """f(x, y), or a name such as P(A | B), whose inside is no formula."""
        try:
            return Generic(name, tuple(map(self.sum, split(inside, ",", ";"))))
        except Unread:
            if not (words.is_operator(name) or any(box.head in (r"\mid", "=", "<", ">", r"\le") for box in inside)):
                raise
        return Variable(name.replace(SLOT, " " + opaque(inside)) if SLOT in name else f"{name}({opaque(inside)})")
