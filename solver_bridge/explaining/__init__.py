"""Why a model has no plan, or no best one."""
