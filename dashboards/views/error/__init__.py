"""The error at w over the plane of two bandwidths, with the walk that crosses it.

`ground` computes the plane, `story` says what the tests did, `verdict` why the walk ended near
the ideal or far from it, and `scene` gathers them for assets/js/error-view.js.
"""
