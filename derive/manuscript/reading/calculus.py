"""Integrals, sums, limits and derivatives, which reach over the boxes that follow them."""

from dataclasses import replace
from typing import TYPE_CHECKING

from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.boxes import BRACKETS, Box, Boxes, Cursor, every, opaque, spelled, split
from derive.manuscript.reading.usage import is_named
from derive.manuscript.tex.tokens import Unread
from derive.manuscript.trees import AT, INFINITY, call, negated, number, terms
from numerics.grammar.question import rewrite
from numerics.grammar.tree import Derivative, Generic, Limit, Node, Ranged, Variable, free_variables, walk

if TYPE_CHECKING:
    from derive.manuscript.reading.formula import Reader

_D = ("d", r"\mathrm{d}")
_DERIVATIVE = (*_D, r"\partial")
_MATERIAL = ("D", r"\mathrm{D}")
_SERIES = {r"\sum": "Sum", r"\prod": "Product"}
_ENDS_A_TERM = (" ", "+", "-", r"\pm", r"\mp", r"\rvert")
FIRST, LAST = r"\min ", r"\max "  # before an index, the ends of a sum that has none written


def starts_derivative(box: Box, signs: tuple[str, ...] = _DERIVATIVE) -> bool:
    if box.head != r"\frac":
        return box.head == r"\partial"
    top, bottom = box.parts
    return bool(top) and len(bottom) > 1 and top[0].head in signs and bottom[0].head in signs


def starts(cursor: Cursor) -> bool:
    box = cursor.next
    is_differential = box.head in _D and is_named(cursor.ahead(1))
    return box.head in (r"\int", r"\lim", *_SERIES) or starts_derivative(box) or is_differential


def read(reader: "Reader", cursor: Cursor) -> Node | None:
    """The calculus that starts at the cursor, if any does."""
    box = cursor.next
    if box.head == r"\int":
        return _integral(reader, cursor.take(), cursor)
    if box.head in _SERIES:
        return _series(reader, cursor.take(), cursor)
    if box.head == r"\lim":
        return _limit(reader, cursor.take(), cursor)
    if starts_derivative(box):
        return _derivative(reader, _slashed(cursor) or cursor.take(), cursor)
    if starts_derivative(box, _MATERIAL):
        if len(box.parts[0]) == 1:
            raise Unread(spelled([box]), "is a material derivative, which is read only of a name")
        return reader.powered(Variable(opaque([replace(cursor.take(), sup=None)])), box)
    return None


def _slashed(cursor: Cursor) -> Box | None:
    """∂u/∂x or ∂²u/∂x∂y on one line, taken as a fraction."""
    row = cursor.row[cursor.position :]
    if row[0].sub or len(row) < 5 or [box.head for box in (row[0], *row[2:4])] != [r"\partial", "/", r"\partial"]:
        return None
    end = 5
    while row[0].sup and cursor.ahead(end).head == r"\partial" and cursor.ahead(end + 2).head != "/":
        end += 2
    cursor.position = min(cursor.position + end, len(cursor.row))
    return Box(r"\frac", (row[:2], row[3:end]))


def _variable(reader: "Reader", row: Boxes) -> str:
    node = reader.sum(row)
    if isinstance(node, Generic) and len(row) == 1:
        return spelled(row)
    if not isinstance(node, Variable):
        raise Unread(spelled(row), "stands where a variable should be")
    return node.name


def _bound(body: Node, variable: str) -> Node:
    """The body with each name that mentions the variable, such as a_{ij} or P(X = i), made a function of it."""

    def opened(node: Node) -> Node:
        if not isinstance(node, Variable | Generic) or node.name == variable:
            return node
        first, *rest = words.pieces(node.name)
        cut = next((place for place, piece in enumerate(rest) if piece in "_^(["), len(rest))
        if variable not in rest[0 if first in (r"\langle", r"\|", "[") else cut :]:
            return node
        arguments = node.arguments if isinstance(node, Generic) else ()
        slot = f"#{len(arguments) + 1}"
        return Generic(
            first + " " * (len(first) > 1) + words.filled("".join(rest), {variable: slot}),
            (*arguments, Variable(variable)),
        )

    return rewrite(body, opened)


def unescaped(node: Node) -> Node:
    """The sum, unless a later term uses the index of an earlier one, as Σ a_i + b_i does."""
    indices: set[str] = set()
    for _, term in terms(node):
        free = free_variables(term)
        for name in free if indices else ():
            free = free | words.letters(name.partition("_")[2])
        if escaped := indices & free:
            raise Unread(min(escaped), "is used after the end of its sum: put the summand in brackets")
        indices |= {part.variable for part in walk(term) if isinstance(part, Ranged) and part.head in _SERIES.values()}
    return node


def _end(reader: "Reader", row: Boxes, variable: str) -> Node:
    *named, value = split(row, "=")
    if named and [_variable(reader, part) for part in named] != [variable]:
        raise Unread(spelled(row), f"does not give a value of {variable}")
    return reader.sum(value)


def _integral(reader: "Reader", sign: Box, cursor: Cursor) -> Node:
    body, differential = _integrand(reader, cursor)
    variable = _variable(reader, differential)
    body = _bound(body, variable)
    if sign.sub and sign.sup:
        return Ranged("integrate", body, variable, _end(reader, sign.sub, variable), _end(reader, sign.sup, variable))
    if sign.is_bare:
        return call("antiderivative", body, Variable(variable))
    if sign.sup is None and spelled(sign.sub or ()) == r"\mathbb{R}":
        return Ranged("integrate", body, variable, negated(INFINITY), INFINITY)
    raise Unread(spelled([sign]), "is over a region, and only an integral between two ends is read")


def _integrand(reader: "Reader", cursor: Cursor) -> tuple[Node, Boxes]:
    """The differential may come first, last, or at the top of a fraction."""
    row, inner = cursor.row[cursor.position :], 0
    for place, box in enumerate(row):
        top = box.parts[0] if box.head == r"\frac" and not starts_derivative(box) else ()
        is_on_top = len(top) > 1 and top[-2].head in _D and top[-2].is_bare and is_named(top[-1])
        inner += box.head == r"\int"
        if not is_on_top and not (box.head in _D and place + 1 < len(row)):
            continue
        differential = top[-1:] if is_on_top else row[place + 1 : place + 2]
        if inner:
            inner -= 1
            continue
        if not is_on_top and not (box.is_bare and is_named(differential[0])):
            raise Unread(spelled([box, *differential]), "is a differential of more than one variable")
        before = row[:place]
        if is_on_top:
            if any(part.head in ("+", "-") for part in top[1:]):
                raise Unread(spelled(top), "has a differential on one term only")
            before += (replace(box, parts=(top[:-2] or (Box("1"),), box.parts[1])),)
        cursor.position += place + 2 - is_on_top
        if place == 0 and cursor.next.head not in (*_ENDS_A_TERM, r"\cdot", r"\times"):
            rest = Cursor((*before, *cursor.row[cursor.position :]))
            body = reader.term(rest)
            cursor.position += rest.position - len(before)
            return body, differential
        if before and before[-1].head in (r"\cdot", r"\times"):
            before = before[:-1]
        body = reader.sum(before) if before else number(1)
        if (
            is_named(cursor.next)
            and not starts(cursor)
            and spelled(differential) in {b.head for b in every([cursor.next])}
        ):
            raise Unread(spelled([cursor.next]), "follows the differential, and may or may not be integrated")
        return body, differential
    raise Unread(r"\int", "has no differential")


def _series(reader: "Reader", sign: Box, cursor: Cursor) -> Node:
    index, *first = split(sign.sub or (), "=")
    if len(index) != 1 or len(first) > 1 or (first and not sign.sup):
        raise Unread(spelled([sign]), "has a range that is not read: only one index between two ends is")
    variable = _variable(reader, index)
    lower = reader.sum(first[0]) if first else Variable(FIRST + variable)
    upper = _end(reader, sign.sup, variable) if sign.sup else Variable(LAST + variable)
    return Ranged(_SERIES[sign.head], _bound(reader.term(cursor), variable), variable, lower, upper)


def _limit(reader: "Reader", sign: Box, cursor: Cursor) -> Node:
    arrows = {r"\to": "+-", r"\downarrow": "+", r"\searrow": "+", r"\uparrow": "-", r"\nearrow": "-"}
    parts = split(sign.sub or (), *arrows)
    if len(parts) != 2 or not parts[1] or sign.sup:
        raise Unread(spelled([sign]), "does not say what tends to what")
    variable, point = _variable(reader, parts[0]), parts[1]
    side = arrows[(sign.sub or ())[len(parts[0])].head]
    if point[-1].head in ("+", "-"):
        side, point = point[-1].head, point[:-1]
    elif spelled(point[-1].sup or ()) in ("+", "-"):
        side, point = spelled(point[-1].sup or ()), (*point[:-1], replace(point[-1], sup=None))
    body = call("negate", reader.term(cursor)) if cursor.next.head == "-" and cursor.take() else reader.term(cursor)
    return Limit(_bound(body, variable), variable, reader.sum(point), side)


def _order(row: Boxes | None) -> int:
    if row is not None and spelled(row) not in tuple("123456789"):
        raise Unread(spelled(row), "is an order of a derivative that is not a digit")
    return int(spelled(row)) if row else 1


def _derivative(reader: "Reader", box: Box, cursor: Cursor) -> Node:
    top: tuple[Box, ...]
    if box.head == r"\partial":
        if not box.sub:
            raise Unread(r"\partial", "does not say with respect to what")
        variables, top = [(_variable(reader, (part,)), _order(box.sup)) for part in box.sub], ()
    else:
        (sign, *rest), bottom = box.parts
        top, variables = tuple(rest), []
        for part in split(bottom, *_DERIVATIVE)[1:]:
            if len(part) != 1:
                raise Unread(spelled(bottom), "is not a list of variables")
            power = part[0].sup if part[0].sup and part[0].sup[0].is_number else None
            variables.append((_variable(reader, (replace(part[0], sup=None) if power else part[0],)), _order(power)))
        if sign.sub or any(part.sup for part in bottom if part.head in _DERIVATIVE):
            raise Unread(spelled([box]))
        if _order(sign.sup) != sum(order for _, order in variables):
            raise Unread(spelled([box]), "has different orders above and below")
    if top:
        if cursor.next.head == r"\rvert" and is_held_fixed(replace(cursor.next, parts=((box,),))):
            return Variable(opaque([replace(cursor.take(), head="(", parts=((box,),))]))
        node = reader.sum(top)
    elif cursor.next.head in BRACKETS and cursor.ahead(1).head not in _ENDS_A_TERM:
        if cursor.next.sup is None and cursor.ahead(1).head not in (r"\cdot", r"\times"):
            raise Unread(spelled([box]), "may act on the bracket alone, or on what follows it too")
        node = reader.term(cursor) if cursor.next.sup else reader.factor(cursor)
    else:
        end = next((i for i in range(cursor.position, len(cursor.row)) if cursor.row[i].head in _ENDS_A_TERM[1:]), None)
        operand = Cursor(cursor.row[cursor.position : end])
        node = reader.term(operand, stops_at_derivative=True)
        cursor.position += operand.position
    for variable, order in variables:
        node = Derivative(node, variable, order)
    return reader.powered(node, box) if box.head == r"\frac" else node


def is_held_fixed(box: Box) -> bool:
    """Whether it is a derivative with a subscript that names what is held fixed, as in thermodynamics."""
    inside = box.parts[0]
    is_derivative = (
        len(inside) == 1 and starts_derivative(inside[0]) and len(inside[0].parts[:1] and inside[0].parts[0]) > 1
    )
    return is_derivative and not box.sup and all(is_named(part) or part.head == "," for part in box.sub or ())


def evaluated(reader: "Reader", body: Node, box: Box) -> Node:
    """[F] between two ends, or F at a point. If the variable is not written, it is the one that is integrated over."""
    *named, _ = split(box.sub or (), "=")
    if not box.sub or not (named or box.sup):
        raise Unread(spelled([replace(box, parts=((Box(r"\dots"),),) * bool(box.parts))]), "gives no point or ends")
    if named:
        variable = _variable(reader, named[0])
    else:
        free = free_variables(body)
        ends = free_variables(reader.sum(box.sub)) | free_variables(reader.sum(box.sup or ()))
        choices = (free & reader.scope.statement.variables, (free - ends) & reader.scope.section.variables, free - ends)
        found = next((choice for choice in choices if choice), set())
        if len(found) != 1:
            raise Unread(f"_{{{spelled(box.sub)}}}", "does not say which variable it is a value of")
        (variable,) = found
    body, lower = _bound(body, variable), _end(reader, box.sub, variable)
    if box.sup is None:
        return Limit(body, variable, lower, AT)
    return Ranged("between", body, variable, lower, _end(reader, box.sup, variable))
