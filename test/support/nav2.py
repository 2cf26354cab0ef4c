"""An action server on one of Nav2's own actions, for a robot that does as it is told."""

from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future


class Navigator:
    """A goal stays active until `end`, or until it is cancelled."""

    def __init__(self, node, robot, kind=NavigateToPose, action="navigate_to_pose"):
        self._kind = kind
        self.accepting = True
        self.talking = True
        self.goals = []
        self._ended = {}
        self._timer = node.create_timer(0.05, self._step)
        self._server = ActionServer(
            node,
            kind,
            f"{robot}/{action}",
            self._execute,
            goal_callback=lambda _: GoalResponse.ACCEPT if self.accepting else GoalResponse.REJECT,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def end(self, goal, how, **result):
        """`how` is succeed, abort or canceled."""
        self._ended.pop(bytes(goal.goal_id.uuid)).set_result((how, result))

    async def _execute(self, goal):
        ended = self._ended[bytes(goal.goal_id.uuid)] = Future()
        self.goals.append(goal)
        how, result = await ended
        getattr(goal, how)()
        return self._kind.Result(**result)

    def _step(self):
        for goal in self.goals:
            if bytes(goal.goal_id.uuid) in self._ended:
                if goal.is_cancel_requested:
                    self.end(goal, "canceled")
                elif self.talking:
                    goal.publish_feedback(self._kind.Feedback())
