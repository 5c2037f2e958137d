from playwright.sync_api import expect

from scripts.browser import settle


def test_the_variant_is_hidden_by_a_link_and_shown_by_its_switch(visit):
    page = visit("?tab=experiments&experiment=detection&variant=False")
    found, plots = page.locator(".notice", has_text="Found."), page.locator(".bk-Figure:visible")
    expect(found).to_contain_text("the paper's estimator")
    expect(found).not_to_contain_text("studentized")
    expect(plots).to_have_count(2)
    expect(page.get_by_role("button", name="Paper size")).to_have_count(0)
    page.get_by_text("Show our studentized variant").click()
    expect(found).to_contain_text("the studentized variant")
    expect(plots).to_have_count(4)
    settle(page)
    assert "variant" not in page.url
