"""A tree as LaTeX that shows how it was read, and that reads back as the same formula."""

import re
from dataclasses import replace

from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.calculus import FIRST, LAST
from derive.manuscript.tex.tokens import joined
from derive.manuscript.trees import AT, PRIME, is_call, mapped, product
from numerics.grammar.tree import Call, Constant, Derivative, Generic, Limit, Node, Number, Ranged, Variable, written

_CONSTANTS = {"pi": r"\pi", "e": r"\mathrm{e}", "I": r"\mathrm{i}", "oo": r"\infty", "true": r"\text{otherwise}"}
_SIGNS = {"negate": "-", "pm": r"\pm", "mp": r"\mp"}
_RELATIONS = {"<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "=": "=", "!=": r"\ne"}
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor"), "ceiling": (r"\lceil", r"\rceil")}
_COMMANDS = {"gamma": r"\Gamma", "zeta": r"\zeta", "O": "O", "re": r"\operatorname{Re}", "im": r"\operatorname{Im}"}
_COMMANDS |= {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_COMMANDS |= {name: "\\" + name for name in "sin cos tan cot sec csc sinh cosh tanh coth exp log ln min max".split()}
_SERIES = {"Sum": r"\sum", "Product": r"\prod"}


def latex(node: Node) -> str:
    match node:
        case Number(_, text):
            return text
        case Constant(name):
            return _CONSTANTS[name]
        case Variable(name):
            return name.rstrip("°")
        case Generic(name, arguments):
            slots = {f"#{place + 1}": latex(argument) for place, argument in enumerate(arguments)}
            rest = [value for slot, value in slots.items() if slot not in name]
            return words.filled(name, slots) + (_fenced(", ".join(rest)) if rest else "")
        case Derivative(body, variable, order) if variable == PRIME:
            return _fenced(latex(body)) + "'" * order
        case Derivative(body, variable, order):
            power = f"^{{{order}}}" * (order > 1)
            top, after = (latex(body), "") if isinstance(body, Variable) else ("", _fenced(latex(body)))
            return rf"\frac{{\partial{power} {top}}}{{\partial {variable}{power}}}{after}"
        case Ranged("integrate", body, variable, lower, upper):
            return rf"\int_{{{latex(lower)}}}^{{{latex(upper)}}} {_term(body)}\,\mathrm{{d}}{variable}"
        case Ranged("between", body, variable, lower, upper):
            return rf"\left[{latex(body)}\right]_{{{variable}={latex(lower)}}}^{{{latex(upper)}}}"
        case Ranged(head, body, variable, lower, upper):
            first = "" if lower == Variable(FIRST + variable) else "=" + latex(lower)
            last = "" if upper == Variable(LAST + variable) else f"^{{{latex(upper)}}}"
            return f"{_SERIES[head]}_{{{variable}{first}}}{last} {_term(body)}"
        case Limit(body, variable, point, side) if side == AT:
            return rf"\left[{latex(body)}\right]_{{{variable}={latex(point)}}}"
        case Limit(body, variable, point, side):
            return rf"\lim_{{{variable} \to {latex(point)}{side * (side != '+-')}}} {_term(body)}"
    return _call(node)


def _call(node: Call) -> str:
    head, (first, *rest) = node.head, node.arguments
    if head == "add":
        signed = (latex(part) if is_call(part, *_SIGNS) else "+ " + _term(part) for part in rest)
        return " ".join([latex(first) if is_call(first, *_SIGNS) else _term(first), *signed])
    if head in _SIGNS:
        return f"{_SIGNS[head]} {_term(first)}"
    if head in _FENCES:
        return _fenced(latex(first), *_FENCES[head])
    if head in _RELATIONS:
        return f"{latex(first)} {_RELATIONS[head]} {latex(rest[0])}"
    match head:
        case "multiply" | "invert":
            return _product(node.arguments if head == "multiply" else (node,))
        case "power":
            return f"{_base(first)}^{{{latex(rest[0])}}}"
        case "factorial":
            return _base(first) + "!"
        case "sqrt" | "cbrt":
            return rf"\sqrt{'[3]' * (head == 'cbrt')}{{{latex(first)}}}"
        case "binomial":
            return rf"\binom{{{latex(first)}}}{{{latex(rest[0])}}}"
        case "antiderivative":
            return rf"\int {_term(first)}\,\mathrm{{d}}{latex(rest[0])}"
        case "log" if rest:
            return rf"\log_{{{latex(rest[0])}}}{_fenced(latex(first))}"
        case "and":
            return latex(first) + "".join(
                f" {_RELATIONS[link.head]} {latex(link.arguments[1])}" for link in rest if isinstance(link, Call)
            )
        case "Piecewise":
            rows = (f"{latex(a)} & {latex(b)}" for a, b in zip(node.arguments[::2], node.arguments[1::2], strict=True))
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        case "integer" | "even" | "odd" | "complex":
            return rf"{latex(first)} \text{{ {head}}}"
    return _COMMANDS.get(head, rf"\operatorname{{{head}}}") + _fenced(", ".join(map(latex, node.arguments)))


def _fenced(text: str, opening: str = "(", closing: str = ")") -> str:
    is_tall = re.search(r"\\frac|\\int|\\sum|\\left|\|", text) or opening == "|"
    return joined([r"\left" * bool(is_tall) + opening, text, r"\right" * bool(is_tall) + closing])


def _term(node: Node) -> str:
    return _fenced(latex(node)) if is_call(node, "add", *_SIGNS) else latex(node)


def _base(node: Node) -> str:
    is_simple = isinstance(node, Number | Constant) or (isinstance(node, Variable) and "^" not in node.name)
    is_element = isinstance(node, Generic) and node.name.endswith("_{#1}")
    return latex(node) if (is_simple or is_element) and node != Variable("e") else _fenced(latex(node))


def _reaches_on(node: Node) -> bool:
    """Whether a factor after it would be taken for part of it."""
    if is_call(node, "multiply"):
        parts = node.arguments if isinstance(node, Call) else ()
        return not any(is_call(part, "invert") for part in parts) and _reaches_on(parts[-1])
    return isinstance(node, Derivative | Ranged | Limit) or is_call(node, "antiderivative")


def _product(parts: tuple[Node, ...]) -> str:
    below = [part.arguments[0] for part in parts if isinstance(part, Call) and part.head == "invert"]
    if below:
        above = product(part for part in parts if not is_call(part, "invert"))
        return rf"\frac{{{latex(above)}}}{{{latex(product(below))}}}"
    text = ""
    for place, part in enumerate(parts):
        piece = _fenced(latex(part)) if place + 1 < len(parts) and _reaches_on(part) else _term(part)
        needs_dot = re.match(r"[\d.(]|\\left[(\[]|\\mathrm|\\frac\{\d", piece)
        text += piece if not text else rf" \cdot {piece}" if needs_dot else rf"\,{piece}"
    return text


def respelled(node: Node) -> Node:
    """The tree with its simple names as the typed grammar spells them."""
    node = mapped(node, respelled)
    if isinstance(node, Variable | Generic):
        return replace(node, name=words.plain(node.name))
    return replace(node, variable=words.plain(node.variable)) if isinstance(node, Derivative | Ranged | Limit) else node


def plain(node: Node) -> str:
    """The tree in the typed grammar, as nearly as its names allow."""

    def renamed(part: Node) -> Node:
        if isinstance(part, Generic) and "#" in part.name:
            return Variable(words.plain(latex(part)))
        part = mapped(part, renamed)
        match part:
            case Call(head, (left, right)) if head in _RELATIONS:
                return Variable(f"{written(respelled(left))} {head} {written(respelled(right))}")
            case Call("tends", (variable, end)):
                return Variable(f"{written(respelled(variable))} → {written(end)}")
            case Call("integer" | "even" | "odd" | "complex" as kind, (Variable(name),)):
                return Variable(f"{words.plain(name)} {kind}")
        return part

    return written(respelled(renamed(node)))
