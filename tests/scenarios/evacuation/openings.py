"""Who opens each of a centre's conversations, and by what. They run in this order, on a busy night."""

OPENINGS = {
    "evacuation_alert": ("operator", "/evacuation alert Smoke"),
    "evacuation_carrier_loss": ("management", "/evacuation carrier"),
    "evacuation_planned": ("relocation_lead", "/evacuation planned"),
    "evacuation_lockdown": ("management", "/evacuation lockdown"),
    "evacuation_immediate": ("operations_lead", "/evacuation immediate"),
    "evacuation_log": ("relocation_lead", "/evacuation immediate", "Order the evacuation", "/log"),
    "evacuation_comment": ("deputy", "Comment…"),
    "evacuation_override": ("operations_lead", "Progress", "Go on without a signal…"),
    "evacuation_roles": ("management", "/evacuation roles"),
    "evacuation_return": ("relocation_lead", "/evacuation return"),
    "evacuation_cancellation": ("management", "/evacuation cancel"),
    "evacuation_closing": (
        "operations_lead",
        "/evacuation cancel",
        "Send the cancellation",
        "/evacuation close",
    ),
}
