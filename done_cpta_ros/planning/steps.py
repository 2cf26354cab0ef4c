"""Compiling the many small functions of the planners, which only kernels call.

Numba passes a named tuple by value: a hundred words for a `Search`, at every call. Passing its
address instead makes both the compilation and the search several times faster.
"""

from __future__ import annotations

from typing import Any, TypeVar, cast

from done_cpta_ros.jit import COMPILED, Function

Shared = TypeVar("Shared")


def step(function: Function) -> Function:
    """Like `jit.kernel`, but Python cannot call it, and it is cached as part of its caller."""
    return _compile(function)


def inner_step(function: Function) -> Function:
    """Like `step`, for a function of an inner loop: it is merged into its callers."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    if not COMPILED:
        return function
    options |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def by_address(fields: Shared) -> Shared:
    """A stand-in for a named tuple and those in it, until the calling kernel returns."""
    return fields


if COMPILED:
    import numba
    from numba import extending
    from numba.core import cgutils, types
    from numba.core.typing.templates import AttributeTemplate

    class Address(types.Type):
        """The type of that stand-in."""

        def __init__(self, target: Any) -> None:
            self.target = target
            super().__init__(f"Address({target})")

    @extending.register_model(Address)
    class _AddressModel(extending.models.PrimitiveModel):
        def __init__(self, models: Any, address: Address) -> None:
            pointer = models.lookup(address.target).get_value_type().as_pointer()
            super().__init__(models, address, pointer)

    def _is_nested(field: Any) -> bool:
        return isinstance(field, types.BaseNamedTuple)

    @extending.infer_getattr
    class _FieldTypes(AttributeTemplate):
        key = Address

        def generic_resolve(self, address: Address, name: str) -> Any:
            field = address.target[address.target.fields.index(name)]
            return Address(field) if _is_nested(field) else field

    @extending.lower_getattr_generic(Address)
    def _load_field(context: Any, builder: Any, address: Address, pointer: Any, name: str) -> Any:
        field = address.target.fields.index(name)
        place = cgutils.gep_inbounds(builder, pointer, 0, field)
        return place if _is_nested(address.target[field]) else builder.load(place)

    @extending.type_callable(by_address)
    def _type_address(context: Any) -> Any:
        return lambda fields: Address(fields)

    @extending.lower_builtin(by_address, types.BaseNamedTuple)
    def _take_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])
