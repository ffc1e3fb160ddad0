"""Arithmetic on many particles at once, written in Python and compiled by LLVM.

A kernel is an ordinary function of `Value`s. Calling it once writes down its instructions, on vectors of `WIDTH`
numbers, and LLVM divides these among the registers of whatever processor this is. That takes a fraction of a second,
so nothing is kept on disk. The only liberty taken with floating point is to fuse a·b + c: any other would undo the
rounding tricks in `elementary`.
"""

import ctypes
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

from llvmlite import binding, ir
from numpy.typing import NDArray

# Several registers' worth, so that the processor always has independent work while a long chain of products finishes.
WIDTH = 16
_FLOAT, _WORD, _INDEX = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_FLOATS, _WORDS = ir.VectorType(_FLOAT, WIDTH), ir.VectorType(_WORD, WIDTH)
_COMPILING = threading.Lock()

Operand: TypeAlias = "Value | float"


def _operator(on_floats: str, on_words: str, reflected: bool = False) -> Callable[["Value", Operand], "Value"]:
    def apply(self: "Value", other: Operand) -> "Value":
        operands = (self.raw, self.like(other).raw)[:: -1 if reflected else 1]
        if self.raw.type == _FLOATS:
            return Value(self.code, getattr(self.code, on_floats)(*operands, flags=["contract"]))
        return Value(self.code, getattr(self.code, on_words)(*operands))

    return apply


class Value:
    """`WIDTH` floats, `WIDTH` unsigned words of 64 bits, or one signed integer that counts or indexes."""

    def __init__(self, code: ir.IRBuilder, raw: Any) -> None:
        self.code, self.raw = code, raw

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", reflected=True)
    __truediv__ = _operator("fdiv", "")
    __and__, __or__, __xor__ = _operator("", "and_"), _operator("", "or_"), _operator("", "xor")
    __lshift__, __rshift__ = _operator("", "shl"), _operator("", "lshr")

    def like(self, other: Operand) -> "Value":
        """A constant, in this value's type."""
        return other if isinstance(other, Value) else Value(self.code, self.raw.type(other))

    def bits(self) -> "Value":
        return Value(self.code, self.code.bitcast(self.raw, _WORDS))

    def floats(self) -> "Value":
        """The numbers that have these bits."""
        return Value(self.code, self.code.bitcast(self.raw, _FLOATS))

    def sqrt(self) -> "Value":
        name, module = f"llvm.sqrt.v{WIDTH}f64", self.code.module
        root = module.globals.get(name) or ir.Function(module, ir.FunctionType(_FLOATS, [_FLOATS]), name)
        return Value(self.code, self.code.call(root, [self.raw]))

    def if_positive(self) -> AbstractContextManager[None]:
        """What is written inside runs only if this integer is positive."""
        return self.code.if_then(self.code.icmp_signed(">", self.raw, _WORD(0)))

    def times(self, body: Callable[..., Sequence["Value"] | None], *state: "Value") -> Sequence["Value"]:
        """The loop `for n in range(self): state = body(n, *state)`, and the state that it ends with."""
        code, before = self.code, self.code.block
        test, inside, after = (code.append_basic_block() for _ in range(3))
        code.branch(test)
        code.position_at_end(test)
        first = [self.like(0), *state]
        count, *current = carried = [Value(code, code.phi(value.raw.type)) for value in first]
        code.cbranch(code.icmp_signed("<", count.raw, self.raw), inside, after)
        code.position_at_end(inside)
        following = body(count, *current) or ()
        for variable, initial, later in zip(carried, first, [count + 1, *following], strict=True):
            variable.raw.add_incoming(initial.raw, before)
            variable.raw.add_incoming(later.raw, code.block)
        code.branch(test)
        code.position_at_end(after)
        return current


class Memory:
    """An array of 8-byte items, of which `memory[n]` are the `WIDTH` floats from item n on."""

    def __init__(self, code: ir.IRBuilder, pointer: Any) -> None:
        self.code, self.pointer = code, pointer

    def __add__(self, items: Value | int) -> "Memory":
        return Memory(self.code, self.code.gep(self.pointer, [items.raw if isinstance(items, Value) else _WORD(items)]))

    def _vector(self, item: Value | int) -> Any:
        return self.code.bitcast((self + item).pointer, _FLOATS.as_pointer())

    def __getitem__(self, item: Value | int) -> Value:
        return Value(self.code, self.code.load(self._vector(item), align=8))

    def __setitem__(self, item: Value | int, value: Value) -> None:
        self.code.store(value.floats().raw, self._vector(item), align=8)

    def shared(self, item: int) -> Value:
        """One float, the same for every particle."""
        blank = _FLOATS(ir.Undefined)
        first = self.code.insert_element(blank, self.code.load((self + item).pointer), _INDEX(0))
        return Value(self.code, self.code.shuffle_vector(first, blank, ir.VectorType(_INDEX, WIDTH)(None)))


def written(kernel: Callable[..., object], arrays: int, integers: int) -> str:
    """LLVM's text of a function that takes so many arrays and then so many integers."""
    signature = ir.FunctionType(ir.VoidType(), [_FLOAT.as_pointer()] * arrays + [_WORD] * integers)
    function = ir.Function(ir.Module(), signature, "kernel")
    code = ir.IRBuilder(function.append_basic_block())
    kernel(*((Memory if n < arrays else Value)(code, argument) for n, argument in enumerate(function.args)))
    code.ret_void()
    return str(function.module)


def processor() -> tuple[str, str]:
    """LLVM's name for this processor, and its features."""
    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:  # On some systems LLVM cannot list the features.
        return "", ""


class Compiled:
    """Machine code for `kernel`. A call takes contiguous arrays and then integers, and releases the GIL."""

    def __init__(self, kernel: Callable[..., object], arrays: int, integers: int) -> None:
        with _COMPILING:
            binding.initialize_native_target()
            binding.initialize_native_asmprinter()
            target = binding.Target.from_triple(binding.get_process_triple())
            machine = target.create_target_machine(*processor(), opt=2, jit=True)
            module = binding.parse_assembly(written(kernel, arrays, integers))
            module.triple = binding.get_process_triple()
            module.verify()
            self._engine = binding.create_mcjit_compiler(module, machine)  # It owns the code.
            self._engine.finalize_object()
            signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arrays, *[ctypes.c_int64] * integers)
            self._function = signature(self._engine.get_function_address("kernel"))

    def __call__(self, arrays: Sequence[NDArray[Any]], integers: Sequence[int]) -> None:
        self._function(*(array.ctypes.data for array in arrays), *integers)
