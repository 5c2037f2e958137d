"""Where the app's modules live. `lint-imports` holds the direction of their imports."""

import grimp

VIEWS = "dashboards.views"


def users(graph, view):
    """The screens and the ways in that import it, directly or through other views."""
    found = set()
    for module in graph.find_modules_that_directly_import(view):
        if module.startswith(VIEWS):
            found |= users(graph, module)
        else:
            depth = 3 if module.startswith("dashboards.screens") else 2
            found.add(".".join(module.split(".")[:depth]))
    return found


def test_what_one_screen_alone_uses_lives_with_that_screen():
    graph = grimp.build_graph("dashboards", cache_dir=None)
    views = [name for name in graph.find_descendants(VIEWS) if not graph.find_children(name)]
    assert "dashboards.views.walk.scene" in views
    unshared = {
        view: found
        for view in views
        if len(found := users(graph, view)) < 2 and all(".screens." in user for user in found)
    }
    assert unshared == {}
