"""Muon for the large matrices, which learn faster so than with Adam, and Adam for the rest."""
import torch
from torch import Tensor

from .network import WIDTH, Network

MUON_RATE = 0.01
ADAM_RATE = 0.01
MOMENTUM = 0.92
WEIGHT_DECAY = 0.03


def orthogonalised(matrix: Tensor) -> Tensor:
    """With its singular values brought near 1, by Keller Jordan's Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return orthogonalised(matrix.T).T
    x = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


class Optimiser:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.matrices = [p for p in network.parameters() if p.dim() == 2 and min(p.shape) >= WIDTH]
        self.momenta = [torch.zeros_like(p) for p in self.matrices]
        rest = [p for p in network.parameters() if p.dim() < 2 or min(p.shape) < WIDTH]
        self.adam = torch.optim.Adam(rest, ADAM_RATE, betas=(0.9, 0.98))

    def step(self, pace: float) -> None:
        """Applies and clears the gradients, at the share `pace` of the full learning rates."""
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 2)
        self.adam.param_groups[0]["lr"] = pace * ADAM_RATE
        self.adam.step()
        for matrix, momentum in zip(self.matrices, self.momenta):
            if matrix.grad is None:  # The stage does not train it.
                continue
            momentum.lerp_(matrix.grad, 1 - MOMENTUM)
            update = orthogonalised(matrix.grad.lerp(momentum, MOMENTUM))
            rate = pace * MUON_RATE
            tallness = max(1, matrix.shape[0] / matrix.shape[1]) ** 0.5
            matrix.data.mul_(1 - rate * WEIGHT_DECAY).sub_(update, alpha=rate * tallness)
        self.network.zero_grad(set_to_none=True)
