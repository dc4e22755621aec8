/* Read before the C that mypyc writes, which tune_c.py adapts to it. The generated code runs under the GIL. */

#include <CPy.h>
#include "vecs/librt_vecs_api.h"

#if !defined(CPy_TRASHCAN_BEGIN) || !defined(VEC_I64_DECREF)
#error "mypyc has changed how it frees objects"
#endif
#ifdef Py_GIL_DISABLED
#error "the spare objects need the global interpreter lock"
#endif

#define SHARED __attribute__((weak)) /* one copy for all the files that read this */

/* mypyc frees objects through CPython's trashcan, which writes to a header that `acyclic` classes do not have. Nothing
   here needs it: long chains of objects pass through tuples, lists or dictionaries, which have their own. */
#undef CPy_TRASHCAN_BEGIN
#undef CPy_TRASHCAN_END
#define CPy_TRASHCAN_BEGIN(op, dealloc)
#define CPy_TRASHCAN_END(op)

/* A request finds the processor's caches cold, so what seldom runs is moved out from between the lines that do. */
#define SELDOM_CALLED(name) extern __typeof__(name) name __attribute__((cold));
SELDOM_CALLED(PyErr_SetString)
SELDOM_CALLED(PyErr_SetNone)
SELDOM_CALLED(CPy_AddTraceback)
SELDOM_CALLED(CPy_TypeErrorTraceback)
SELDOM_CALLED(CPy_AttributeError)
SELDOM_CALLED(CPy_TypeError)
SELDOM_CALLED(CPy_DecRef)
SELDOM_CALLED(CPyLong_AsInt64_)
SELDOM_CALLED(CPyTagged_IncRef)
SELDOM_CALLED(CPyTagged_DecRef)
SELDOM_CALLED(CPyTagged_XDecRef)
SELDOM_CALLED(CPyTagged_Negate_)
SELDOM_CALLED(CPyTagged_Absolute_)
SELDOM_CALLED(CPyTagged_Invert_)
SELDOM_CALLED(CPyTagged_Add_)
SELDOM_CALLED(CPyTagged_Subtract_)
SELDOM_CALLED(CPyTagged_Multiply_)
SELDOM_CALLED(CPyTagged_FloorDivide_)
SELDOM_CALLED(CPyTagged_Remainder_)
SELDOM_CALLED(CPyTagged_Lshift_)
SELDOM_CALLED(CPyTagged_Rshift_)
SELDOM_CALLED(CPyTagged_IsLt_)
SELDOM_CALLED(CPyTagged_IsEq_)
SELDOM_CALLED(CPyTagged_BitwiseLongOp_)

/* mypyc asks these only of what it has checked to be a dictionary. */
#define PyDict_Size(dict) PyDict_GET_SIZE(dict)
#define CPyDict_CheckSize(dict, size) \
    (likely(PyDict_CheckExact(dict) && PyDict_GET_SIZE(dict) == (size)) || size_is_kept(dict, size))

SHARED __attribute__((cold)) char size_is_kept(PyObject *dict, Py_ssize_t size) {
    return (CPyDict_CheckSize)(dict, size);
}

/* Arithmetic makes and drops small objects all the time. Some of each kind are kept for the next use, as CPython keeps
   tuples. A spare is untracked and keeps its type; its reference count is the link to the next. */
typedef struct {
    PyObject *first;
    int count;
} Spares;

enum { MOST_SPARES = 64, LONGEST_SPARE_VECTOR = 24 };

static inline PyObject *take_spare(Spares *spares) {
    PyObject *object = spares->first;
    if (likely(object != NULL)) {
        memcpy(&spares->first, object, sizeof object);
        memset(object, 0, sizeof object);
        Py_SET_REFCNT(object, 1);
        spares->count--;
    }
    return object;
}

static inline int keep_spare(Spares *spares, void *object) {
    if (unlikely(spares->count == MOST_SPARES))
        return 0;
    memcpy(object, &spares->first, sizeof object);
    spares->first = object;
    spares->count++;
    return 1;
}

/* What `tp_alloc` gives, for a class without subclasses. */
static inline PyObject *new_object(Spares *spares, PyTypeObject *type, size_t size, int tracked) {
    PyObject *object = take_spare(spares);
    if (unlikely(object == NULL))
        return type->tp_alloc(type, 0);
    memset(object + 1, 0, size - sizeof *object);
    if (tracked)
        PyObject_GC_Track(object);
    return object;
}

SHARED Spares spare_vectors[LONGEST_SPARE_VECTOR + 1]; /* by capacity */

/* The caller sets every word. */
static inline VecI64 new_vector(Py_ssize_t length) {
    PyObject *buffer = (size_t)length <= LONGEST_SPARE_VECTOR ? take_spare(&spare_vectors[length]) : NULL;
    if (unlikely(buffer == NULL))
        return VecI64Api.alloc(length, length);
    return (VecI64){.len = length, .items = ((VecI64BufObject *)buffer)->items};
}

SHARED void drop_vector(int64_t *items) {
    PyObject *buffer = (PyObject *)VEC_I64_BUF_FROM_ITEMS(items);
    int last = Py_REFCNT(buffer) == 1 && Py_SIZE(buffer) <= LONGEST_SPARE_VECTOR;
    if (!(last && keep_spare(&spare_vectors[Py_SIZE(buffer)], buffer)))
        Py_DECREF(buffer);
}

#undef VEC_I64_DECREF
#define VEC_I64_DECREF(vector) \
    do { \
        if ((vector).items) \
            drop_vector((vector).items); \
    } while (0)

/* Exponents and the numbers of variables go into dictionaries and lists as objects. */
SHARED PyObject *small_integers[256];

SHARED PyObject *integer_object(CPyTagged value) {
    if (value & ~(CPyTagged)(255 << 1))
        return CPyTagged_StealAsObject(value);
    PyObject **known = &small_integers[value >> 1];
    if (unlikely(*known == NULL))
        *known = CPyTagged_StealAsObject(value);
    return Py_NewRef(*known);
}

#define CPyTagged_StealAsObject(value) integer_object(value)
