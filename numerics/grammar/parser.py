"""Tokens to a syntax tree, by recursive descent.

    sum     = ["-"] product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}        side by side is a product: 3/4 sin x is (3/4)*sin(x)
    signed  = ("+" | "-") signed | power                 -x^2 is -(x^2)
    power   = atom ["!"] ["^" signed]                    2^3^2 is 2^(3^2)
    atom    = number | constant | variable | "(" sum ")" | "|" sum "|" | generic arguments
            | calculus | function ["^" number] (arguments | run)   sin^2 x is (sin x)^2

A run is the argument of a function written without brackets. It ends at the next operator or function, so that
sin 2x cos y is sin(2*x)*cos(y). Where readers disagree, as on 1/2x and sin pi/2, the text is refused.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from fractions import Fraction

from numerics.errors import InputError
from numerics.grammar import limits, names
from numerics.grammar.names import quoted
from numerics.grammar.tokens import Token, tokenise
from numerics.grammar.tree import Call, Constant, Derivative, Generic, Limit, Node, Number, Ranged, Variable, walk

_CLOSING = {"(": ")", "[": "]"}
_SIMPLE = ("number", "constant", "variable")
_OPENS_A_FACTOR = (*_SIMPLE, "function", "generic", *_CLOSING)


def parse(text: str, variables: Collection[str] | None = None) -> Node:
    """The syntax tree of one formula. If `variables` is given, no other variable and no generic function may appear.

    >>> from numerics.grammar.tree import written
    >>> written(parse("3/4 sin x sin 3y − 2πx²"))
    '3/4*sin(x)*sin(3*y) - 2*pi*x^2'
    """
    tokens = tokenise(text, variables or ())
    for token in tokens:
        if variables is not None and token.kind in ("variable", "generic") and token.text not in variables:
            allowed = f"the variables here are {', '.join(variables)}" if variables else "a number has no variables"
            raise InputError(f"unknown name {quoted(token.text)} at column {token.column}: {allowed}")
    parser = Parser(tokens)
    formula = parser.sum()
    parser.expect("end")
    return formula


class Parser:
    """A cursor over tokens, with one method for each rule of the grammar."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0
        self._depth = 0
        self._inside_bars = False

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def accept(self, *kinds: str) -> Token | None:
        """Take the next token if it is of one of these kinds."""
        token = self.next
        if token.kind not in kinds:
            return None
        self.position += token.kind != "end"
        return token

    def expect(self, kind: str) -> Token:
        token = self.accept(kind)
        if token is None:
            raise self.unexpected("" if kind == "end" else f"'{kind}'" if len(kind) == 1 else f"a {kind}")
        return token

    def unexpected(self, wanted: str) -> InputError:
        """The error for a next token that does not fit."""
        token = self.next
        if len(self.tokens) == 1:
            return InputError("the text is empty")
        if token.kind == "end":
            return InputError(f"the text ends where {wanted} should follow")
        if token.kind == "," and self.is_decimal_comma(self.position):
            return self._decimal_comma(self.position)
        instead = f", where {wanted} should be" if wanted else ""
        return InputError(f"unexpected {quoted(token.text)} at column {token.column}{instead}")

    def _refuse_decimal_comma(self, start: int) -> None:
        """Raise if a comma between `start` and the cursor stands between digits."""
        for index in range(start, self.position):
            if self.is_decimal_comma(index):
                raise self._decimal_comma(index)

    def is_decimal_comma(self, index: int) -> bool:
        around = self.tokens[max(index - 1, 0) : index + 2]
        return [token.kind for token in around] == ["number", ",", "number"] and not around[2].spaced

    def _decimal_comma(self, index: int) -> InputError:
        typed = "".join(token.text for token in self.tokens[index - 1 : index + 2])
        return InputError(f"the comma in {quoted(typed)} is ambiguous: use a decimal point, and no thousands separator")

    @contextmanager
    def _nested(self, inside_bars: bool) -> Iterator[None]:
        if self._depth >= limits.NESTING:
            raise InputError(f"the formula is nested more than {limits.NESTING} levels deep")
        outside = self._inside_bars
        self._depth, self._inside_bars = self._depth + 1, inside_bars
        yield
        self._depth, self._inside_bars = self._depth - 1, outside

    def sum(self) -> Node:
        terms = [Call("negate", (self._product(),)) if self.accept("-") else self._product()]
        while sign := self.accept("+", "-"):
            term = self._product()
            terms.append(term if sign.kind == "+" else Call("negate", (term,)))
        return _joined("add", terms)

    def _product(self) -> Node:
        factors = [self._signed()]
        while True:
            if self.accept("*"):
                factors.append(self._signed())
            elif self.accept("/"):
                factors.append(Call("invert", (self._signed(),)))
                if self.next.kind in ("constant", "variable", *_CLOSING) and not self.next.spaced:
                    raise InputError(
                        f"the division before column {self.next.column} is ambiguous: write a/(b*c) or (a/b)*c"
                    )
            elif self.next.kind in _OPENS_A_FACTOR or (self.next.kind == "|" and not self._inside_bars):
                if self.next.kind == "number" and self.tokens[self.position - 1].kind != ")":
                    raise self.unexpected("an operator")
                factors.append(self._power())
            else:
                return _joined("multiply", factors)

    def _signed(self) -> Node:
        if sign := self.accept("+", "-"):
            with self._nested(self._inside_bars):
                operand = self._signed()
            return operand if sign.kind == "+" else Call("negate", (operand,))
        return self._power()

    def _power(self) -> Node:
        base = self._atom()
        if self.accept("!"):
            base = Call("factorial", (base,))
        if not self.accept("^"):
            return base
        with self._nested(self._inside_bars):
            return Call("power", (base, self._signed()))

    def _atom(self) -> Node:
        token = self.accept(*_OPENS_A_FACTOR, "|")
        if token is None:
            raise self.unexpected("a number or a formula")
        if token.kind == "number":
            return _number(token.text)
        if token.kind in _SIMPLE:
            return Constant(token.text) if token.kind == "constant" else Variable(token.text)
        with self._nested(inside_bars=token.kind == "|" or (token.kind == "function" and self._inside_bars)):
            if token.kind == "function":
                return self._application(token.text)
            if token.kind == "generic":
                return Generic(token.text, self._arguments(token.text))
            inside = self.sum()
            self.expect(_CLOSING.get(token.kind, "|"))
            return Call("abs", (inside,)) if token.kind == "|" else inside

    def _application(self, function: str) -> Node:
        if function in names.CALCULUS:
            return self._calculus(function)
        exponent = None
        if function in names.BARE and self.accept("^"):
            if self.next.kind != "number":
                raise InputError(
                    f"only a plain number may follow {function}^: write {function}(x)^n, or asin for sin⁻¹"
                )
            exponent = _number(self.expect("number").text)
        bare = function in names.BARE and self.next.kind != "("
        call = Call(function, (self._run(function),) if bare else self._arguments(function))
        return call if exponent is None else Call("power", (call, exponent))

    def _run(self, function: str) -> Node:
        if self.next.kind not in (*_OPENS_A_FACTOR, "|"):
            raise self.unexpected(f"the argument of {function}")
        factors = [self._power()]
        if function in ("sqrt", "cbrt"):
            return factors[0]
        while self.next.kind in ("constant", "variable") or (self.next.kind == "(" and _are_constant(factors)):
            if self.next.text == "e" and self.tokens[self.position + 1].kind == "^":
                break
            factors.append(self._power())
        if self.next.kind in ("*", "/") and not self.next.spaced and _are_constant(factors):
            raise InputError(f"it is unclear where the argument of {function} ends: put it in brackets")
        return _joined("multiply", factors)

    def _arguments(self, function: str) -> tuple[Node, ...]:
        start = self.position
        self.expect("(")
        outside, self._inside_bars = self._inside_bars, False
        arguments = [self.sum()]
        while self.accept(","):
            arguments.append(self.sum())
        self.expect(")")
        self._inside_bars = outside
        least, most = names.FUNCTIONS.get(function, (1, 12))
        if not least <= len(arguments) <= most:
            self._refuse_decimal_comma(start)
            count = f"{least} argument{'s' * (least > 1)}" if least == most else f"{least} to {most} arguments"
            raise InputError(f"{function} takes {count}, not {len(arguments)}")
        return tuple(arguments)

    def _calculus(self, function: str) -> Node:
        def need(*kinds: str) -> Token:
            if token := self.accept(*kinds):
                return token
            raise InputError(f"{function} is misused at column {self.next.column}: write {names.CALCULUS[function]}")

        def after_comma() -> Node:
            need(",")
            return self.sum()

        need("(")
        self._inside_bars = False
        node = self.sum()
        need(",")
        for _ in range(limits.REPEATS):
            if function == "diff":
                node = self._derivative(node, need("variable").text)
            elif function == "limit":
                variable, point = need("variable").text, after_comma()
                node = Limit(node, variable, point, need("side", "+", "-").text if self.accept(",") else "+-")
            else:
                need("(")
                node = Ranged(function, node, need("variable").text, after_comma(), after_comma())
                need(")")
            if function == "limit" or not self.accept(","):
                need(")")
                return node
        raise InputError(f"{function} is limited to {limits.REPEATS} variables")

    def _derivative(self, body: Node, variable: str) -> Node:
        if self.next.kind != "," or self.tokens[self.position + 1].kind != "number":
            return Derivative(body, variable, 1)
        self.expect(",")
        order = _number(self.expect("number").text).value
        if order.denominator != 1 or order > limits.DERIVATIVE_ORDER:
            raise InputError(f"the order of a derivative is a whole number, at most {limits.DERIVATIVE_ORDER}")
        return Derivative(body, variable, int(order))


def _number(text: str) -> Number:
    exponent = text.lower().partition("e")[2]
    if exponent and abs(int(exponent)) > limits.DECIMAL_EXPONENT:
        raise InputError(f"the exponent in {quoted(text)} is past the limit of ±{limits.DECIMAL_EXPONENT}")
    return Number(Fraction(text), text)


def _joined(head: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Call(head, tuple(parts))


def _are_constant(nodes: list[Node]) -> bool:
    return not any(isinstance(part, Variable) for node in nodes for part in walk(node))
