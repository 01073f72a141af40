# What every generated module begins with. $qualifier marks the functions that run without the GIL.

from cpython.bytearray cimport PyByteArray_AS_STRING
from libc cimport math
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t

import operator

# On Linux this is another type than int64_t, so C knows that storing an element changes no length.
ctypedef long long Int

cdef extern from "Python.h":
    object PyMemoryView_FromObject(object)
    Py_buffer* PyMemoryView_GET_BUFFER(object)

cdef extern from *:
    """
    #ifdef __OPTIMIZE__
    #define KERNELS_OPTIMISED 1
    #else
    #define KERNELS_OPTIMISED 0
    #endif
    """
    bint KERNELS_OPTIMISED

OPTIMISED = KERNELS_OPTIMISED


# Reading arguments. `held` keeps their memory alive, and at its size, until the kernel returns.

cdef Py_buffer* borrow(
    value, str name, list held, str wanted, str formats, int itemsize, int axes
) except NULL:
    try:
        view = PyMemoryView_FromObject(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a {wanted}, not {type(value).__name__}") from None
    if view.ndim != axes or view.itemsize != itemsize or view.format not in formats:
        given = f"{view.ndim}-D {getattr(value, 'dtype', view.format)}"
        raise TypeError(f"{name} must be a {wanted}, not {given}")
    if view.readonly or not view.c_contiguous:
        raise TypeError(f"{name} must be writable and C-contiguous. Pass a copy")
    held.append(view)
    return PyMemoryView_GET_BUFFER(view)

cdef inline char* reserve(size_t size, list held) except NULL:
    memory = bytearray(size)
    held.append(memory)
    return PyByteArray_AS_STRING(memory)

cdef inline field_of(record, str name, str field):
    try:
        return getattr(record, field)
    except AttributeError:
        raise TypeError(f"{name} has no field {field}: it is a {type(record).__name__}") from None

cdef inline Int read_Int(value, str name, list held) except? -1:
    try:
        return operator.index(value)
    except (TypeError, OverflowError):
        raise TypeError(f"{name} must be an int of 64 bits, not {value!r}") from None

cdef inline double read_double(value, str name, list held) except? -1:
    try:
        return value
    except TypeError:
        raise TypeError(f"{name} must be a float, not {value!r}") from None

cdef inline bint read_bint(value, str name, list held) except -1:
    return value


# Checks.

cdef inline int require(bint condition, str message) except -1:
    if not condition:
        raise ValueError(message)
    return 0

cdef inline int check_index(Int index, Int length, const char* where) except -1:
    if not 0 <= index < length:
        raise IndexError(f"{where.decode()}: index {index} is outside an axis of length {length}")
    return 0


# Python's arithmetic, where C's differs. Dividing by zero gives 0, as it does in NumPy.

cdef inline Int modulo(Int a, Int b) $qualifier:
    cdef Int rest = a % b if b != 0 and b != -1 else 0
    return rest + b if rest != 0 and (rest < 0) != (b < 0) else rest

cdef inline Int floor_divide(Int a, Int b) $qualifier:
    if b == 0 or b == -1:
        return a * b
    return a // b - (a % b != 0 and (a < 0) != (b < 0))

cdef inline Int min_Int(Int a, Int b) $qualifier:
    return b if b < a else a

cdef inline Int max_Int(Int a, Int b) $qualifier:
    return b if b > a else a

cdef inline Int abs_Int(Int a) $qualifier:
    return -a if a < 0 else a

cdef inline double min_double(double a, double b) $qualifier:
    return b if b < a else a

cdef inline double max_double(double a, double b) $qualifier:
    return b if b > a else a

cdef inline double abs_double(double a) $qualifier:
    return math.fabs(a)
