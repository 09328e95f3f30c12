"""Turns a kernel into object code that needs neither Numba nor Python to run. See `kernels`."""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, get_type_hints

import numba
from llvmlite import binding
from numba import types

from aspmapf.native.arrays import Ints, Longs

_LIBRARY_CALLS = ("llvm.", "memset", "memcpy", "memmove", "memcmp", "bcmp")


def object_code(function: Callable[..., int], symbol: str) -> bytes:
    """Code for `int64 symbol(void *arguments)`, on any processor of this architecture."""
    numba.core.config.reload_config()  # the host program may have imported it under other settings
    compiled = _compiled(function)
    packed = types.CPointer(types.Tuple(compiled.signatures[0]))
    entry = numba.cfunc(types.int64(packed), error_model="numpy")(lambda arguments: compiled(*arguments[0]))
    module = binding.parse_assembly(entry.inspect_llvm())
    for value in [*module.functions, *module.global_variables]:
        if value.name == entry.native_name:
            value.name = symbol
        elif not value.is_declaration:
            value.linkage = "internal"
    target = binding.Target.from_default_triple()
    machine = target.create_target_machine(opt=3, reloc="default", codemodel="jitdefault", jit=True)
    # With the whole program in view, LLVM sees that nothing raises and drops the calls into Python.
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    outside = [f.name for f in module.functions if f.is_declaration and not f.name.startswith(_LIBRARY_CALLS)]
    if outside:
        raise TypeError(f"kernel {symbol} needs the Python runtime: {', '.join(outside)}")
    return machine.emit_object(module)


@cache
def _compiled(function: Callable[..., Any]) -> Any:
    """The function under Numba, typed by its annotations, calling compiled versions of its helpers."""
    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        if getattr(scope.get(name), "compilable", False):
            scope[name] = _compiled(scope[name])
    hints = get_type_hints(function, include_extras=True)
    result = _numba_type(hints.pop("return"))
    twin = FunctionType(function.__code__, scope, function.__name__)
    options: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    options["forceinline"] = getattr(function, "is_inlined", False)
    return numba.njit(result(*map(_numba_type, hints.values())), **options)(twin)


def _numba_type(annotation: Any) -> Any:
    plain: dict[Any, Any] = {int: types.int64, bool: types.boolean, type(None): types.void}
    plain |= {Ints: types.CPointer(types.int32), Longs: types.CPointer(types.int64)}
    if annotation in plain:
        return plain[annotation]
    fields = [_numba_type(hint) for hint in get_type_hints(annotation, include_extras=True).values()]
    return types.BaseTuple.from_types(fields, annotation)
